/* From a run's raw sums to the observables of docs/physics.md. */
#pragma once

#include "kernel/measure/results.h"

extern const char *const estimator_names[ESTIMATOR_NONE];

/* One observable: its name, its kind, and its place in the array from observables_evaluate(). */
typedef struct {
    char name[48];
    Estimator estimator;
    bool is_correlator; /* true if the values are the slices of a correlator */
    size_t offset;
    size_t length;
    bool is_diagnostic; /* true if the value describes the algorithm, not the model */
    bool is_nonlinear;  /* true if non-Gaussian when the relative error is large */

    bool is_histogram; /* true if the values are the probabilities of successive charges */
    int64_t first;     /* the charge, or a table's slice, of the first value */

    /* The column of the sums that counts this observable's events; for a correlator, at t = 0. */
    size_t events;
    bool is_even;     /* C(t) = C(-t), so the events at both distances count */
    bool needs_pairs; /* needs samples with 0, 1 and 2 monomer pairs, like `binder` */

    /* `feels_mu`: the correlator runs along time. `may_oscillate`: it may change sign. */
    bool feels_mu, may_oscillate;
    double background; /* a correlator's constant part / condensate^2; NAN if unknown */
} Observable;

typedef struct {
    size_t count;
    size_t width;      /* the number of values */
    Observable *items; /* the `count` observables, from malloc */
} Catalog;

/* Whether a sum gives an observable. The energy at kappa = 0 does not: it has no flux to count. */
static inline bool observables_defined(const Plan *plan, Sum sum)
{
    return sum != SUM_ENERGY || plan->model.kappa > 0;
}

/* The range of a run's histogram: every charge seen or, with a source, 0 to 2 monomer pairs. */
typedef struct {
    DistributionKind kind;
    int64_t first;
    size_t count;
} Bins;

enum { BINDER_BINS = 3 };

bool observables_have_binder(const Plan *plan);

/* Whether slice `t` of an observable, which came out as `value`, may have no error at all. */
bool observable_is_exact(const Plan *plan, const Observable *observable, size_t t, double value);

/* Lists the observables that a run with the settings `plan` measures. */
Catalog observables_catalog(const Plan *plan, Bins bins);

/* Computes every observable from the sum or the mean of any blocks; NAN if undetermined. */
void observables_evaluate(const Plan *plan, Bins bins, const double *sums, double *values);
