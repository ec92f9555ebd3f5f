/* Reads and writes the keys of a run (kernel/model/keys.h), and whole plans, as text. */
#pragma once

#include "kernel/model/plan.h"

/* A key's value as text. Each value has one spelling, so equal values are equal strings. */
typedef struct {
    char text[32];
} KeyValue;

/* The key called `name`, in any letter case, or NULL. */
const Key *key_find(const char *name);
/* The key that a misspelt name most resembles, or NULL if none is close. */
const Key *key_resembling(const char *name);

/* Parses `text` into the key's field of the plan. Only the syntax is checked here; plan_complete()
 * checks the range. */
bool key_set(const Key *key, const char *text, Plan *plan, Refusal *refusal);
KeyValue key_get(const Key *key, const Plan *plan);
bool key_differs(const Key *key, const Plan *first, const Plan *second);

/* Whether the key has the value that is assumed for run files from before the key existed. */
bool key_is_as_if_absent(const Key *key, const Plan *plan);

enum { SCAN_MAX_POINTS = 10000 };

/* The right-hand side of a spec's line. */
typedef struct {
    size_t count;
    KeyValue *items; /* distinct values; the caller frees the array, after a refusal too */
    bool is_tied;    /* the one value is the ratio nt / ns, as in nt = 4*ns */
} Values;

/* Reads a key's list of values and FROM:TO:STEP ranges. It overwrites `text` as it goes. */
bool values_parse(const Key *key, char *text, Values *values, Refusal *refusal);

/* Run parameters with every key at its default, or at zero if the key has no default. */
Plan plan_default(void);

/* Writes a plan as the text of a spec, which the caller frees. With `brief`, a key that older
 * releases lack is left out if that changes nothing, so every release writes the same text. */
char *spec_format(const Plan *plan, bool brief);

/* The first key in which two plans differ, among the keys of `kind`, or NULL. */
const Key *spec_difference(const Plan *first, const Plan *second, KeyKind kind);
