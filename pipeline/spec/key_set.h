/* Sets of spec keys: those in which runs differ, and by which they are grouped. */
#pragma once

#include "pipeline/base/table.h"
#include "pipeline/spec/keys.h"

/* A set of spec keys: bit i stands for plan_keys[i]. */
typedef uint64_t KeySet;
_Static_assert(KEY_COUNT < 64, "a KeySet has one bit for each key");

#define KEY_SET(name) ((KeySet)1 << KEY_##name)

static inline KeySet key_set_of(const Key *key)
{
    return key != NULL ? (KeySet)1 << (key - plan_keys) : 0;
}

/* The first of the keys, or NULL if there are none. */
static inline const Key *key_set_first(KeySet keys)
{
    return keys != 0 ? &plan_keys[__builtin_ctzll(keys)] : NULL;
}

/* The spec keys of `kind` and of the kinds before it: physics, then method, then all. */
KeySet keys_of_kind(KeyKind kind);
KeySet keys_differing(const Plan *first, const Plan *second);

/* The keys of the run's model, but for those at the value assumed in files that lack them. */
KeySet keys_in_use(const Plan *plan);

/* `keys` with their values in `plan`, as " ns=8 mu=0.5". The caller frees the text. */
char *keys_text(KeySet keys, const Plan *plan);

/* Adds to a table the `#` line with the physics that all its runs share. */
void keys_note_common(Table *table, KeySet varying, const Plan *plan);
