/* From a run's raw sums to the observables of docs/physics.md. */
#pragma once

#include "kernel/measure/results.h"

extern const char *const estimator_names[ESTIMATOR_NONE];

/* Where one observable stands among the values of observables_evaluate(). */
typedef struct {
    char name[48];
    Estimator estimator;
    bool is_correlator; /* if so, `length` is the extent of its axis; if not, it is 1 */
    size_t offset;
    size_t length;
    bool is_diagnostic; /* it describes the algorithm, not the model */

    bool is_histogram; /* its values are those of the charges from `first` on */
    int64_t first;     /* or of a table, the slices */

    /* Its value rests on the events in this column of the sums, or a correlator's from it on. */
    size_t events;
    bool is_even;     /* and on those at the opposite distance */
    bool needs_pairs; /* or on each of the BINDER_BINS columns from it on */

    /* Of a correlator: */
    bool feels_mu, may_oscillate;
    double background; /* in squared condensates; NAN if that is not known */
} Observable;

typedef struct {
    size_t count;
    size_t width;      /* the number of values */
    Observable *items; /* from malloc */
} Catalog;

/* The energy is counted from the lines, which says nothing where there are no lines. */
static inline bool observables_defined(const Plan *plan, Sum sum)
{
    return sum != SUM_ENERGY || plan->model.kappa > 0;
}

/* The bins of a distribution whose weights follow the sums in a row: every charge that was seen, or
 * with a source the first numbers of monomer pairs. */
typedef struct {
    DistributionKind kind;
    int64_t first;
    size_t count;
} Bins;

enum { BINDER_BINS = 3 };

bool observables_have_binder(const Plan *plan);

/* The observables that exist for a plan. */
Catalog observables_catalog(const Plan *plan, Bins bins);

/* `sums` is the sum or the mean of any blocks. A value that they do not determine is NAN. */
void observables_evaluate(const Plan *plan, Bins bins, const double *sums, double *values);
