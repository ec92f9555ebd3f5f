/* The layout of a block: one row of doubles, all of them plain sums over the block's steps, so that
 * blocks merge by addition. pipeline/stats/observables.c turns them into physics. */
#ifndef KERNEL_MEASURE_SUMS_H
#define KERNEL_MEASURE_SUMS_H

#include <stddef.h>

#include "kernel/run/plan.h"

/* The first columns. sums.c says what each one means. */
typedef enum {
    SUM_STEPS,
    SUM_WORMS,
    SUM_ATTEMPTS,
    SUM_RETURNS,
    SUM_CLOSED,
    SUM_PAIRS,
    SUM_PAIRS2,
    SUM_CONDENSATE,
    SUM_BIRTHS,
    SUM_CLOSING,
    SUM_MEASURED,
    SUM_ENERGY,
    SUM_DENSITY,
    SUM_R2,
    SUM_WINDING2,
    SUM_NAIVE_CONDENSATE,
    SUM_SCALARS,
} Sum;

/* The correlators follow: every channel in time, and under `spatial` every channel in space. */
typedef enum {
    CHANNEL_CHARGED,   /* <phi phi*> */
    CHANNEL_ANOMALOUS, /* <phi* phi*> */
    CHANNEL_NAIVE_CHARGED,
    CHANNEL_NAIVE_ANOMALOUS,
    CHANNEL_COUNT,
} Channel;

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

/* Correlators are measured along the axes from this one to time, which is axis d - 1. */
int32_t sums_first_axis(const Plan *plan);

/* The column of distance 0. The spatial axes share their columns. */
size_t sums_offset(const Plan *plan, int32_t axis, Channel channel);

/* How many separations of two sites fall into one column, to be averaged over. */
double sums_separations(const Plan *plan, int32_t axis);

#endif
