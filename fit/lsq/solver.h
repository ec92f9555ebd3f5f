/* Minimises chi2 over the rates, with Levenberg and Marquardt's method on their logarithms. For
 * one or two parameters, GSL's spent three times as long on its own algebra as on chi2.
 *
 * Rates stay within the range that a window can tell apart: a lighter mass leaves the correlator
 * flat, a heavier one is gone after one slice, and a wavenumber beyond pi is a smaller one. A rate
 * that runs out of this range is held at its end, while the other parameters are still fitted. */
#pragma once

#include "fit/lsq/projection.h"

typedef struct {
    Projection projection; /* the linear problem and its derivatives at the last minimum */
    double lightest;
    double bend[MAX_TERMS][MAX_TERMS]; /* the curvature of chi2 that the linearised fit misses */
} Solver;

/* `weights` must have more points than the ansatz has parameters. Both must outlive the solver. */
Solver solver_create(const Ansatz *ansatz, const FitWeights *weights);
void solver_free(Solver *solver);

/* Finds the global minimum of chi2 for all the data, with no starting values. Like the descents
 * below, it returns whether the fit converged, and puts the lighter of two states first. */
bool solver_search(Solver *solver);

/* Measures the true curvature of chi2 at a minimum. Refits of samples then take half the steps. */
void solver_calibrate(Solver *solver);

/* Finds the minimum of chi2 nearest to `start` for jackknife sample `row`, whose distance from the
 * whole data is multiplied by `stretch`. */
bool solver_descend(Solver *solver, size_t row, double stretch, const Parameters *start);

/* Finds the minimum of chi2 nearest to `rates`, for the data now in solver->projection.data. */
bool solver_descend_from(Solver *solver, const double rates[MAX_TERMS]);

/* A mass or wavenumber of the last fit. It is NAN if it ran to an end of its allowed range, or if
 * chi2 does not depend on it, as when only one slice sees its term. */
double solver_rate(const Solver *solver, size_t rate);

/* Whether a mass or wavenumber of the last fit ran to the low end of its allowed range. */
bool solver_holds_light(const Solver *solver, size_t rate);

/* The p-value of a fit with the full inverse covariance, whose chi2 has Hotelling's distribution.
 */
double pvalue_correlated(double chi2, size_t dof, size_t samples);

/* The p-value of an uncorrelated fit, whose projection is at its minimum.
 *
 * An uncorrelated chi2 of correlated slices has no fixed scale: noise that is common to all slices
 * swells the errors, but is absorbed by the fit. So chi2 is compared with the noise that the fit
 * leaves (Bruno and Sommer, arXiv:2209.14188), by an F distribution with that noise's first two
 * moments. No matrix is inverted, and there may be more points than samples. */
double pvalue_uncorrelated(const Projection *projection);
