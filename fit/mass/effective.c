#include "fit/mass/effective.h"

#include <math.h>

#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>

#include "pipeline/base/memory.h"

/* Lighter masses than this cannot be told from 0 in double precision. */
static const double LIGHTEST = 1e-7;

enum { MAX_ITERATIONS = 100, MOST_SLICES = 5 };

/* log_ratio = log(f(m distance) / f(m (distance - 1))), where f is cosh or sinh. */
typedef struct {
    bool is_sinh;
    double distance;
    double log_ratio;
} Equation;

static double mismatch(double mass, void *context)
{
    const Equation *equation = context;
    const double far = -2 * mass * equation->distance, near = far + 2 * mass;
    const double images =
        equation->is_sinh ? expm1(far) / expm1(near) : (1 + exp(far)) / (1 + exp(near));
    return mass + log(images) - equation->log_ratio;
}

static double solve(gsl_root_fsolver *solver, Equation equation)
{
    gsl_function function = {mismatch, &equation};
    if (gsl_root_fsolver_set(solver, &function, LIGHTEST, equation.log_ratio + 1) != GSL_SUCCESS)
        return NAN;
    for (int i = 0; i < MAX_ITERATIONS && gsl_root_fsolver_iterate(solver) == GSL_SUCCESS; i++)
        if (gsl_root_test_interval(gsl_root_fsolver_x_lower(solver),
                                   gsl_root_fsolver_x_upper(solver), 0, 1e-14) == GSL_SUCCESS)
            return gsl_root_fsolver_root(solver);
    return NAN;
}

static size_t slices_needed(Shape shape)
{
    return shape == SHAPE_DAMPED_CONST ? MOST_SLICES : 2U + shape_has_constant(shape);
}

size_t effective_end(const Correlator *correlator, Shape shape)
{
    const size_t count = 1 + (correlator->mirror == MIRROR_FREE ? correlator->extent / 2
                                                                : correlator_end(correlator));
    return count < slices_needed(shape) ? 0 : count - slices_needed(shape) + 1;
}

static double sample_mass(gsl_root_fsolver *solver, Shape shape, double distance, const double *c)
{
    const double ratio = slices_needed(shape) == 2 ? c[0] / c[1] : (c[0] - c[1]) / (c[1] - c[2]);
    if (!(ratio > 1) || isinf(ratio))
        return NAN;
    if (mirror_sign(shape_mirror(shape)) == 0)
        return log(ratio);
    return solve(solver,
                 (Equation){shape != SHAPE_COSH,
                            shape == SHAPE_COSH_CONST ? distance - 0.5 : distance, log(ratio)});
}

/* The differences obey D(t + 2) = 2 e^-m cos(k) D(t + 1) - e^(-2 m) D(t). */
static void sample_oscillation(const double *c, double *quantities)
{
    const double unit = c[0] - c[1], d1 = (c[1] - c[2]) / unit, d2 = (c[2] - c[3]) / unit,
                 d3 = (c[3] - c[4]) / unit;
    const double damping = sqrt((d2 * d2 - d1 * d3) / (d1 * d1 - d2));
    const double wavenumber = acos((d1 * d2 - d3) / (d1 * d1 - d2) / (2 * damping));
    quantities[QUANTITY_WAVENUMBER] = damping < 1 ? wavenumber : NAN;
    quantities[QUANTITY_MASS] = damping < 1 && !isnan(wavenumber) ? -log(damping) : NAN;
}

Fit effective_fit(const Correlator *correlator, Shape shape, size_t t)
{
    const size_t extent = correlator->extent;
    gsl_root_fsolver *solver = memory_require(gsl_root_fsolver_alloc(gsl_root_fsolver_brent));
    SCOPED(jackknife_free)
    Jackknife rates = jackknife_derive(&correlator->slices, QUANTITY_WAVENUMBER + 1);
    for (size_t row = 0; row <= rates.count; row++) {
        double *own = jackknife_row(&rates, row);
        own[QUANTITY_SECOND_MASS] = own[QUANTITY_WAVENUMBER] = NAN;
        for (size_t end = 0; end <= (correlator->mirror == MIRROR_FREE); end++) {
            double c[MOST_SLICES] = {0};
            for (size_t i = 0; i < slices_needed(shape); i++) {
                const size_t column = end == 0 ? t + i : (extent - t - i) % extent;
                c[i] = correlator->is_usable[column]
                           ? jackknife_row(&correlator->slices, row)[column]
                           : NAN;
            }
            if (shape == SHAPE_DAMPED_CONST)
                sample_oscillation(c, own);
            else
                own[QUANTITY_MASS + end] =
                    sample_mass(solver, shape, (double)extent / 2 - (double)t, c);
        }
    }
    gsl_root_fsolver_free(solver);
    Fit fit = fit_failure(correlator->status);
    for (size_t quantity = 0; quantity < rates.width; quantity++) {
        const Estimate rate = jackknife_estimate(&rates, quantity);
        fit.quantities[quantity] = isnan(rate.error) ? fit.quantities[quantity] : rate;
    }
    if (isnan(fit.mass.value))
        fit.status = STATUS_UNSTABLE;
    else if (shape == SHAPE_DAMPED_CONST &&
             !criteria_oscillates(fit.wavenumber, rates.count, FALSE_SIGNAL))
        fit.status = status_worse(fit.status, STATUS_NO_OSCILLATION);
    return fit;
}
