/* The Bessel argument of arXiv:1602.09017. A field of radius r whose phase is the same on every
 * site has the condensate r f(z), with f = I1/I0 and z = source * V * r. */
#pragma once

#include "pipeline/base/outcome.h"

/* f(z), for z > 0. */
double bessel_ratio(double z);

/* z f'(z), which r turns into the susceptibility. */
double bessel_slope(double z);

/* Finds the z at which bessel_slope() peaks. */
Outcome bessel_peak(double *z);
