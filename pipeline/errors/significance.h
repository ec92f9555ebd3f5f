/* When a difference counts: it must be more than noise, and more than rounding. */
#pragma once

#include <math.h>
#include <stdbool.h>

#include <gsl/gsl_cdf.h>

#include "pipeline/errors/jackknife.h"

/* What our own arithmetic may have lost of a number, as a share of it. */
#define ROUNDING 1e-12

/* The errors by which noise moves an estimate from so many samples, either way, with the
 * probability `false_alarm`. */
static inline double significant_errors(size_t samples, double false_alarm)
{
    return gsl_cdf_tdist_Qinv(false_alarm / 2, (double)samples - 1);
}

static inline bool is_significant(Estimate estimate, size_t samples, double false_alarm)
{
    return fabs(estimate.value) > significant_errors(samples, false_alarm) * estimate.error;
}

/* The chi2 that is exceeded with the probability p. From some 2,000 degrees of freedom on, GSL's
 * search for it may fail; there Wilson and Hilferty's normal cube root is right to 0.02. */
static inline double chi2_with_p(double p, double dof)
{
    const double variance = 2 / (9 * dof);
    return dof <= 1000 ? gsl_cdf_chisq_Qinv(p, dof)
                       : dof * pow(1 - variance + gsl_cdf_ugaussian_Qinv(p) * sqrt(variance), 3);
}
