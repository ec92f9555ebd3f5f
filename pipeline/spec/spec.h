/* Run specs: `key = value` lines, in which a list or a range of values makes a scan. docs/specs.md
 * has the keys and the syntax. */
#pragma once

#include <stddef.h>

#include "kernel/run/action.h"
#include "pipeline/base/outcome.h"
#include "pipeline/spec/keys.h"

typedef struct Spec Spec;

/* Reads a spec from a command line: an optional file, and `key=value` words that override the file.
 * After a failure *spec is NULL. */
Outcome spec_read(Spec **spec, const char *const *operands, size_t count);

/* Reads a spec from a string, which messages call `name`. After a failure *spec is NULL. */
Outcome spec_parse(Spec **spec, const char *name, const char *text);

/* An empty spec, for spec_override() to fill. Messages call it `name`. */
Spec *spec_create(const char *name);

/* Lets one more `key=value` word override the spec. */
Outcome spec_override(Spec *spec, const char *word);
void spec_free(Spec *spec);

/* Returns DONE if the file is meant as a spec, valid or not: most of its lines set different keys.
 * A table whose title names a coupling gives FAILED. */
Outcome spec_recognize(const char *path);

/* The values that the spec gives a key. Their count is 0 if the key is not set. */
const Values *spec_values(const Spec *spec, const Key *key);

/* The number of points in the scan, one for each combination of the keys' values. The last key of
 * plan_keys varies fastest. */
size_t spec_point_count(const Spec *spec);
bool spec_scans(const Spec *spec, const Key *key);

/* The parameters of one point as the spec wrote them, with `auto` not yet resolved. */
Outcome spec_point_draft(const Spec *spec, size_t point, Plan *plan);

/* The parameters of one point, checked and with every `auto` resolved by plan_complete(). */
Outcome spec_point_plan(const Spec *spec, size_t point, Plan *plan);

/* A point's name, made of the scanned keys and their values, as in "nt64_mu0.65". The one point of
 * a spec that is no scan is "run". The caller frees the name. */
char *spec_point_name(const Spec *spec, size_t point);

/* As spec_point_plan(), for a spec that must have just one point. A scan is refused. */
Outcome spec_single_plan(const Spec *spec, Plan *plan);

/* Reports why a value was refused, at the spec's line that set its key, and returns BAD_INPUT. */
Outcome spec_refuse(const Spec *spec, const Refusal *refusal);
