#include "pipeline/reweight/bessel.h"

#include <gsl/gsl_sf_bessel.h>

enum { ITERATIONS = 10 };

/* Above this z, bessel_slope() uses its series in 1/z, since the closed form suffers
 * cancellation. */
static const double ASYMPTOTIC = 500;

double bessel_ratio(double z)
{
    return gsl_sf_bessel_I1_scaled(z) / gsl_sf_bessel_I0_scaled(z);
}

double bessel_slope(double z)
{
    if (z > ASYMPTOTIC)
        return (1.0 / 2 + (1.0 / 4 + (3.0 / 8 + 25.0 / 32 / z) / z) / z) / z;
    const double f = bessel_ratio(z);
    return z * (1 - f * f) - f;
}

/* With f = I1/I0, the derivative of z f' is f (1/z - 2 z f'), so its peak is the fixed point of z =
 * 1 / (2 z f'(z)). As z f' is flat there, plain iteration converges quadratically. */
double bessel_peak(void)
{
    double z = 1;
    for (int i = 0; i < ITERATIONS; i++)
        z = 1 / (2 * bessel_slope(z));
    return z;
}
