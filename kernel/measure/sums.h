/* The layout of a block: one row of doubles, all of them plain sums over the block's steps, so that
 * blocks merge by addition. pipeline/stats/observables.c turns them into physics.
 *
 * A scalar is in the column of its Sum. The correlators that the plan holds come after these. */
#pragma once

#include "kernel/measure/measurements.h"
#include "kernel/run/plan.h"

typedef struct {
    const char *name;
    Rank rank;
    Estimator estimator;
    const char *observable;
    const char *meaning;
} Measurement;

extern const Measurement measurements[SUM_COUNT];

/* The columns of one dataset. */
typedef struct {
    Sum sum;
    int32_t axis;
    size_t offset;
    size_t length;
} SumField;

enum { SUMS_MAX_FIELDS = (2 + PLAN_MAX_MOMENTA) * SUM_COUNT };

/* Whether a new run of the plan measures the sum, and whether this run has it. */
bool sums_apply(const Plan *plan, Sum sum);
bool sums_held(const Plan *plan, Sum sum);

size_t sums_width(const Plan *plan);

/* Lists the fields that are held, first those in time, and returns their number. */
size_t sums_fields(const Plan *plan, SumField fields[SUMS_MAX_FIELDS]);

/* Correlators are measured along the axes from the first to the last. Time is axis d - 1, and axis
 * d - 1 + p stands for time at the momentum p. */
int32_t sums_first_axis(const Plan *plan);
int32_t sums_last_axis(const Plan *plan);

/* What a correlator's name ends in: nothing, _space, _p1... */
const char *sums_suffix(const Plan *plan, int32_t axis);

/* The column of a scalar, or of a correlator's distance 0. The spatial axes share their columns. */
size_t sums_offset(const Plan *plan, int32_t axis, Sum sum);

/* How many separations of two sites fall into one column, to be averaged over. */
double sums_separations(const Plan *plan, int32_t axis);
