/* From a run's raw sums to the observables of docs/physics.md. */
#ifndef PIPELINE_STATS_OBSERVABLES_H
#define PIPELINE_STATS_OBSERVABLES_H

#include "kernel/measure/sums.h"

typedef enum { ESTIMATOR_IMPROVED, ESTIMATOR_NAIVE, ESTIMATOR_CLOSED, ESTIMATOR_COUNT } Estimator;

extern const char *const estimator_names[ESTIMATOR_COUNT];

/* Where one observable stands among the values of observables_evaluate(). */
typedef struct {
    const char *name;
    Estimator estimator;
    bool is_correlator; /* if so, `length` is the extent of its axis; if not, it is 1 */
    size_t offset;
    size_t length;
    bool is_diagnostic; /* it describes the algorithm, not the model */
} Observable;

enum { OBSERVABLES_MAX = 48 };

typedef struct {
    size_t count;
    size_t width; /* the number of values */
    Observable items[OBSERVABLES_MAX];
} Catalog;

/* The observables that exist for a plan. */
Catalog observables_catalog(const Plan *plan);

/* `sums` is the sum or the mean of any blocks. A value that they do not determine is NAN. */
void observables_evaluate(const Plan *plan, const double *sums, double *values);

#endif
