/* The layout of a block: one row of doubles, all of them plain sums over the block's steps, so that
 * blocks merge by addition. pipeline/stats/observables.c turns them into physics. */
#ifndef KERNEL_SUMS_H
#define KERNEL_SUMS_H

#include <stddef.h>

#include "kernel/plan.h"

/* A named run of columns, as a run file stores it. */
typedef struct {
    const char *name;
    const char *meaning;
    size_t offset;
    size_t length;
} SumField;

enum { SUMS_MAX_FIELDS = 32 };

size_t sums_width(const Plan *plan);

/* Lists the fields, which cover the row without gaps, and returns their number. */
size_t sums_fields(const Plan *plan, SumField fields[SUMS_MAX_FIELDS]);

#endif
