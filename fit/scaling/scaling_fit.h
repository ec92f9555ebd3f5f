/* The critical point, nu and the value there, from one fit to all sizes L and couplings g:
 *
 *     R = f(x) + L^-omega f1(x) + L^-(omega + 1) f2(x),      x = (g - g_c) L^(1/nu).
 *
 * The three functions are polynomials. A few sizes cannot fix all their coefficients, so each has
 * a Gaussian prior that it is of natural size: a correction may be as large as R itself at L = 1.
 * What the data leave of that freedom is part of every error. */
#pragma once

#include "fit/scaling/sizes.h"

/* The number of coefficients in the scaling function f, and in each correction f1 and f2. The
 * parameters are g_c, 1/nu, and then these coefficients. */
enum { TERMS = 7, CORRECTION_TERMS = 3 };
enum {
    CENTRE,
    POWER,
    CURVE,
    FIRST = CURVE + TERMS,
    SECOND = FIRST + CORRECTION_TERMS,
    PARAMETERS = SECOND + CORRECTION_TERMS
};

/* The points that are fitted. The fit measures the coupling from `middle`, in units of
 * `half_range`. */
typedef struct {
    const SizeScan *scan;
    bool *is_fitted;
    size_t count, sizes; /* the number of points, and of sizes with at least two points */
    double smallest, largest, middle, half_range;
    double typical, swing; /* the observable's mean over the points, and half of its range */
} Region;

typedef struct {
    const Region *region;
    double omega;
    double parameters[PARAMETERS], errors[PARAMETERS];
    double chi2, dof; /* chi2 without priors; dof = points - parameters that the data fix */
    double cost;      /* chi2 with the priors; infinite if there is no minimum */
} ScalingFit;

/* The region of the points that are marked in `is_fitted`, an array that the region borrows. */
Region region_create(const SizeScan *scan, bool *is_fitted);

/* Fits the points once for each correction exponent omega, and returns the best fit. */
const ScalingFit *region_fit(const Region *region, const double *omegas, size_t count,
                             ScalingFit *fits);

/* Drops the point with the largest |x|, since a polynomial follows the curve only so far. */
void scaling_fit_drop_farthest(const ScalingFit *fit);

/* The fit's p-value, or 0 if no minimum was found. */
double scaling_fit_p(const ScalingFit *fit);

/* The correction L^-omega f1(x) + L^-(omega + 1) f2(x), for the parameters `p` and the size L. */
double scaling_correction(const double *p, double omega, double size, double x);

/* Averages a result over the fits, each weighted by its likelihood. Their spread is the systematic
 * error. */
Quantity scaling_fit_average(const ScalingFit *fits, size_t count, const ScalingFit *best,
                             size_t result);
