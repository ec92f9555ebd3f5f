/* The Bessel argument of arXiv:1602.09017. A field of radius r whose phase is the same on every
 * site has the condensate r f(z), with f = I1/I0 and z = source * V * r. */
#pragma once

/* f(z) = I1(z) / I0(z), for z > 0. */
double bessel_ratio(double z);

/* z f'(z), with f = I1/I0. Times the field's radius r, this is the susceptibility. */
double bessel_slope(double z);

/* The z at which bessel_slope() peaks. */
double bessel_peak(void);
