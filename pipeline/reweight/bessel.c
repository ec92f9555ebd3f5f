#include "pipeline/reweight/bessel.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>
#include <gsl/gsl_sf_bessel.h>

#include "pipeline/base/memory.h"

enum { MAX_ITERATIONS = 100 };

/* From here on, the slope's closed form loses more to cancellation than its series leaves out. */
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

static double slope_derivative(double z, void *unused)
{
    (void)unused;
    return bessel_ratio(z) * (1 / z - 2 * bessel_slope(z));
}

Outcome bessel_peak(double *z)
{
    gsl_function derivative = {slope_derivative, NULL};
    gsl_root_fsolver *solver = memory_require(gsl_root_fsolver_alloc(gsl_root_fsolver_brent));
    int code = gsl_root_fsolver_set(solver, &derivative, 0.1, 10);
    int search = GSL_CONTINUE;
    for (int i = 0; i < MAX_ITERATIONS && code == GSL_SUCCESS && search == GSL_CONTINUE; i++) {
        code = gsl_root_fsolver_iterate(solver);
        search = gsl_root_test_interval(gsl_root_fsolver_x_lower(solver),
                                        gsl_root_fsolver_x_upper(solver), 0, 1e-13);
    }
    *z = gsl_root_fsolver_root(solver);
    gsl_root_fsolver_free(solver);
    if (code != GSL_SUCCESS || search != GSL_SUCCESS)
        return failure("the search for the peak of the Bessel ratio's slope did not converge");
    return DONE;
}
