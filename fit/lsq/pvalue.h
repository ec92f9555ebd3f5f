/* P-values: the probability of so large a chi2 if the ansatz is right. Both kinds allow for a
 * covariance that is itself estimated from the samples. */
#pragma once

#include "fit/lsq/projection.h"

/* For a fit with the full inverse covariance, chi2 has Hotelling's distribution. */
double goodness_correlated(double chi2, size_t dof, size_t samples);

/* An uncorrelated chi2 of correlated slices has no fixed scale: noise that is common to all slices
 * swells the errors, but is absorbed by the fit. So chi2 is compared with the noise that the fit
 * leaves (Bruno and Sommer, arXiv:2209.14188), by an F distribution with that noise's first two
 * moments. No matrix is inverted, and there may be more points than samples.
 *
 * The projection is at the minimum, with an uncorrelated metric. */
double goodness_uncorrelated(const Projection *projection);
