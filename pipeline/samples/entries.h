/* Numbers that come one by one, in any order, each with its configuration and its time slice, and
 * the table that they make. Time and memory are linear in their number. */
#pragma once

#include "pipeline/samples/samples.h"

typedef struct {
    const char *word; /* NULL if the label is a number */
    double number;
} Label;

typedef struct {
    Label label;
    double slice;
    double real, imaginary;
    size_t place; /* its line, or its row in an array */
} Entry;

/* All zeros is empty. The caller sets the first three. */
typedef struct {
    const char *name;
    bool has_labels, is_complex;
    size_t count, capacity;
    struct Spot *spots;
    double *parts[2];
    size_t config_count, config_capacity;
    struct Config *configs;
    uint32_t *buckets; /* [2 * config_capacity]: a configuration's index + 1, or 0 */
    uint32_t lowest, highest;
} Entries;

Outcome entries_add(Entries *entries, const Entry *entry);

/* A row for each configuration: words in their natural order, and then numbers. It refuses an entry
 * that is missing or doubled. */
Outcome entries_gather(Entries *entries, Samples *samples);
void entries_free(Entries *entries);
