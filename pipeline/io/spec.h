/* Run specs: `key = value` lines, in which a list or a range of values makes a scan. docs/specs.md
 * has the keys and the syntax. */
#ifndef PIPELINE_IO_SPEC_H
#define PIPELINE_IO_SPEC_H

#include <stddef.h>

#include "kernel/plan.h"
#include "pipeline/base/status.h"

typedef struct Spec Spec;

/* Reads the operands of a command line: an optional file, and `key=value` words that override it.
 */
Status spec_read(Spec **spec, const char *const *operands, size_t count);

/* The same for text in memory, which messages call `name`. */
Status spec_parse(Spec **spec, const char *name, const char *text);
void spec_free(Spec *spec);

/* The complete plan of a spec that is no scan. */
Status spec_single_plan(const Spec *spec, Plan *plan);

/* Reports the refusal at the line that set its key, and returns STATUS_BAD_INPUT. */
Status spec_refuse(const Spec *spec, const Refusal *refusal);

/* A plan as a spec with every key, which reads back as the same plan. The caller frees it. */
char *spec_format(const Plan *plan);

/* Each kind includes the keys of those before it. */
typedef enum {
    KEYS_PHYSICS, /* the model */
    KEYS_METHOD,  /* algorithm, spatial, sum_q, flatten: what the sums of a block mean */
    KEYS_ALL,
} KeyKind;

typedef struct {
    const char *key;
    char first[32];
    char second[32];
} KeyDifference;

/* Whether two plans differ in a key of that kind, and if so the first such key and its values. */
bool spec_differs(const Plan *first, const Plan *second, KeyKind kind, KeyDifference *difference);

#endif
