/* The keys of a spec: one for each field of a Plan, with its value as text. */
#ifndef PIPELINE_SPEC_KEYS_H
#define PIPELINE_SPEC_KEYS_H

#include <stddef.h>

#include "kernel/run/plan.h"

/* Each kind includes the keys of those before it. */
typedef enum {
    KEYS_PHYSICS, /* the model */
    KEYS_METHOD,  /* algorithm, spatial, sum_q, flatten: what the sums of a block mean */
    KEYS_ALL,
} KeyKind;

typedef enum { TYPE_INT32, TYPE_INT64, TYPE_UINT64, TYPE_REAL, TYPE_FLAG, TYPE_ALGORITHM } KeyType;

typedef struct {
    const char *name;
    size_t offset; /* in a Plan */
    KeyType type;
    KeyKind kind;
    const char *example; /* a value, for the keys that have no default */
    const char *help;
} Key;

enum { KEY_COUNT = 18 };
extern const Key spec_keys[KEY_COUNT];

/* One spelling for each value, so that equal values are equal text. */
typedef struct {
    char text[32];
} KeyValue;

/* In any letter case. Both return NULL if there is none. */
const Key *key_find(const char *name);
const Key *key_resembling(const char *name);

/* Checks the form of the value; plan_complete() checks its sense. */
bool key_set(const Key *key, const char *text, Plan *plan, Refusal *refusal);
KeyValue key_get(const Key *key, const Plan *plan);

#endif
