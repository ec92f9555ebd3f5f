/* When a difference counts: it must be more than noise, and more than rounding. */
#pragma once

#include <gsl/gsl_cdf.h>

#include "pipeline/errors/quantity.h"

/* The relative error that our own arithmetic may leave in a number: some 10^4 roundings. */
#define ROUNDING 1e-12

/* The number of standard errors that noise exceeds, in either direction, with probability
 * `false_alarm`. Student's t is used, since the error is estimated from `samples` samples. */
static inline double significant_errors(size_t samples, double false_alarm)
{
    return gsl_cdf_tdist_Qinv(false_alarm / 2, (double)samples - 1);
}

/* Whether a quantity differs from 0 by more than noise would explain. */
static inline bool is_significant(Quantity quantity, double false_alarm)
{
    return fabs(quantity.value) >
           significant_errors(quantity.binning.samples, false_alarm) * quantity.error;
}

/* The chi2 that is exceeded with probability `p`. GSL's inversion may fail from about 2,000 degrees
 * of freedom on; there the Wilson-Hilferty approximation is right to 0.02. */
static inline double chi2_with_p(double p, double dof)
{
    const double variance = 2 / (9 * dof);
    return dof <= 1000 ? gsl_cdf_chisq_Qinv(p, dof)
                       : dof * pow(1 - variance + gsl_cdf_ugaussian_Qinv(p) * sqrt(variance), 3);
}
