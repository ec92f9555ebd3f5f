/* From a run's raw sums to the observables of docs/physics.md. */
#pragma once

#include "kernel/measure/results.h"

extern const char *const estimator_names[ESTIMATOR_NONE];

/* Where one observable stands among the values of observables_evaluate(). */
typedef struct {
    char name[48];
    Estimator estimator;
    bool is_correlator; /* true if the values are the slices of a correlator */
    size_t offset;
    size_t length;
    bool is_diagnostic; /* true if the value describes the algorithm, not the model */
    bool is_nonlinear;  /* true if it is far from normal once its relative error is large */

    bool is_histogram; /* true if the values are the probabilities of successive charges */
    int64_t first;     /* the charge, or a table's slice, of the first value */

    /* The column of the sums that counts this observable's events; for a correlator, at t = 0. */
    size_t events;
    bool is_even;     /* C(t) = C(-t), so the events at both distances count */
    bool needs_pairs; /* needs events in each of the BINDER_BINS columns from `events` on */

    /* Whether a correlator runs along time, where mu acts, and whether it may change sign. */
    bool feels_mu, may_oscillate;
    double background; /* a correlator's constant part / condensate^2; NAN if unknown */
} Observable;

typedef struct {
    size_t count;
    size_t width;      /* the number of values */
    Observable *items; /* the `count` observables, from malloc */
} Catalog;

/* False for the energy at kappa = 0: it is measured by counting lines, and there are none. */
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

/* Whether slice `t` of an observable, which came out as `value`, may have no error at all. */
bool observable_is_exact(const Plan *plan, const Observable *observable, size_t t, double value);

/* The observables that exist for a plan. */
Catalog observables_catalog(const Plan *plan, Bins bins);

/* Computes the catalog's values from the sum or the mean of any blocks; NAN if undetermined. */
void observables_evaluate(const Plan *plan, Bins bins, const double *sums, double *values);
