/* Minimises chi2 over the rates (masses or wavenumber), by Levenberg-Marquardt steps in their
 * logarithms. GSL's minimiser spent three times as long on its own algebra as on chi2.
 *
 * Rates stay within the range that a fit can resolve: a lighter mass leaves the correlator flat, a
 * heavier one is gone after one slice, and a wavenumber beyond pi aliases a smaller one. A rate
 * that reaches a limit is fixed there, while the other parameters are still fitted. */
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

/* Finds the global minimum of chi2 for all the data, with no starting values. Returns whether the
 * fit converged, and puts the lighter of two states first. */
bool solver_search(Solver *solver);

/* Measures the exact curvature of chi2 at a minimum, which halves the steps of jackknife refits. */
void solver_calibrate(Solver *solver);

/* Refits jackknife sample `row`, from the parameters `start`; returns whether that converged. The
 * sample's deviation from the full data is first multiplied by `stretch`. */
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

/* The p-value of an uncorrelated fit. `projection` must be at the minimum of chi2.
 *
 * An uncorrelated chi2 of correlated slices has no fixed scale: noise that is common to all slices
 * swells the errors, but is absorbed by the fit. So chi2 is compared with the noise that the fit
 * leaves (Bruno and Sommer, arXiv:2209.14188), by an F distribution with that noise's first two
 * moments. No matrix is inverted, and there may be more points than samples. */
double pvalue_uncorrelated(const Projection *projection);
