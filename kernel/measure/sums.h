/* The layout of a block: one row of doubles, all of them plain sums over the block's steps, so that
 * blocks merge by addition. pipeline/data/observables.c turns them into physics.
 *
 * A scalar is in the column of its Sum. The correlators that the plan holds come after these. */
#pragma once

#include "kernel/measure/measurements.h"
#include "kernel/model/plan.h"

typedef struct {
    const char *name;
    Rank rank;
    Estimator estimator;
    const char *observable;
    const char *meaning;
} Measurement;

extern const Measurement measurements[SUM_COUNT];

/* A value of `momentum`, which is otherwise 0, 1, 2... for a correlator along time. It selects the
 * correlator along space, averaged over the spatial axes. */
enum { ALONG_SPACE = -1 };

/* The columns of a block's row that make one dataset of the run file. */
typedef struct {
    Sum sum;
    int32_t momentum;
    size_t offset;
    size_t length;
} SumField;

enum { SUMS_MAX_FIELDS = (2 + PLAN_MAX_MOMENTA) * SUM_COUNT };

/* Whether a new run with these parameters measures `sum`. */
bool sums_apply(const Plan *plan, Sum sum);
/* Whether this run, which may be of an older release, has `sum`. */
bool sums_held(const Plan *plan, Sum sum);

size_t sums_width(const Plan *plan);

/* Lists the datasets that the run holds, those along time first, and returns their number. */
size_t sums_fields(const Plan *plan, SumField fields[SUMS_MAX_FIELDS]);

/* The column, in a block's row of sums, of a scalar or of a correlator's distance 0. */
size_t sums_column(const Plan *plan, Sum sum, int32_t momentum);

/* The number of distances in a correlator. */
size_t sums_slices(const Plan *plan, int32_t momentum);
/* The number of site separations that one distance of a correlator is averaged over. */
double sums_per_slice(const Plan *plan, int32_t momentum);

/* The suffix of a correlator's name: nothing, _space, _p1... */
const char *sums_ending(int32_t momentum);
