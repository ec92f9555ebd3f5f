/* The critical point, nu and the value there, from one fit to all sizes L and couplings g:
 *
 *     R = f(x) + L^-omega f1(x) + L^-(omega + 1) f2(x),      x = (g - g_c) L^(1/nu).
 *
 * The three functions are polynomials. A few sizes cannot fix all their coefficients, so each has
 * a Gaussian prior that it is of natural size: a correction may be as large as R itself at L = 1.
 * What the data leave of that freedom is part of every error. */
#pragma once

#include "fit/scaling/sizes.h"

enum { CRITICAL_COUPLING, CRITICAL_NU, CRITICAL_VALUE, CRITICAL_RESULTS };

typedef struct {
    Estimate results[CRITICAL_RESULTS]; /* or NAN */
    double chi2, dof;
    Status status;
} Critical;

/* Marks in `is_fitted` the points that it uses, and warns if the status is not ok. With omega = 0
 * the result is an average over that exponent. */
Critical critical_fit(const SizeScan *scan, double omega, bool *is_fitted);
