/* Effective masses: the rates with which a shape passes through the slices from t on.
 *
 *     exp           the logarithm of C(t) / C(t + 1)
 *     cosh, sinh    from C(t) / C(t + 1)
 *     cosh+const    from (C(t) - C(t + 1)) / (C(t + 1) - C(t + 2)), which cancels the constant
 *     exp2+const    the logarithm of that ratio, which neglects the term from the other end
 *     damped+const  from four such differences, by Prony's method, which neglects that term too */
#include "fit/mass/tables.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>

#include "pipeline/base/memory.h"

/* Lighter masses than this cannot be told from 0 in double precision. */
static const double LIGHTEST = 1e-7;

enum { MAX_ITERATIONS = 100, MOST_SLICES = 5 };

/* The equation for the mass m: log_ratio = log(f(m distance) / f(m (distance - 1))), with f = cosh
 * or sinh. */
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

/* Finds mass m and wavenumber k from five slices, by Prony's method: D(t) = C(t) - C(t + 1) obeys
 * D(t + 2) = 2 e^-m cos(k) D(t + 1) - e^(-2 m) D(t). */
static void sample_oscillation(const double *c, double *rates)
{
    const double unit = c[0] - c[1], d1 = (c[1] - c[2]) / unit, d2 = (c[2] - c[3]) / unit,
                 d3 = (c[3] - c[4]) / unit;
    const double damping = sqrt((d2 * d2 - d1 * d3) / (d1 * d1 - d2));
    const double wavenumber = acos((d1 * d2 - d3) / (d1 * d1 - d2) / (2 * damping));
    rates[RESULT_WAVENUMBER] = damping < 1 ? wavenumber : NAN;
    rates[RESULT_MASS] = damping < 1 && !isnan(wavenumber) ? -log(damping) : NAN;
}

typedef struct {
    gsl_root_fsolver *solver;
    Shape shape;
    double distance; /* the distance from t to the middle of the lattice */
} Effective;

/* The effective masses, or mass and wavenumber, of one jackknife sample. `slices` holds C(t), C(t +
 * 1), ... and then, if a backward mass is fitted, C(nt - t), C(nt - t - 1), ... */
static void find_rates(const void *context, const double *slices, double *rates)
{
    const Effective *how = context;
    if (how->shape == SHAPE_DAMPED_CONST) {
        sample_oscillation(slices, rates);
        return;
    }
    for (size_t end = 0; end <= (shape_mirror(how->shape) == MIRROR_FREE); end++)
        rates[RESULT_MASS + end] = sample_mass(how->solver, how->shape, how->distance,
                                               slices + end * slices_needed(how->shape));
}

static Finding lacks_mass(CheckInput in)
{
    return (Finding){.is_found = isnan(((const Fit *)in.subject)->mass.value)};
}

static Finding shows_no_oscillation(CheckInput in)
{
    return (Finding){.is_found = !wavenumber_is_clear(((const Fit *)in.subject)->wavenumber)};
}

enum { OF_DAMPED = 1 };

static const Check effective_checks[] = {
    {.status = STATUS_UNSTABLE, lacks_mass},
    {STATUS_NO_OSCILLATION, shows_no_oscillation, .needs = OF_DAMPED},
};

Fit effective_fit(const Correlator *correlator, Shape shape, size_t t)
{
    const size_t extent = correlator->extent;
    Quantity slices[2 * MOST_SLICES];
    size_t count = 0;
    for (size_t end = 0; end <= (correlator->mirror == MIRROR_FREE); end++)
        for (size_t i = 0; i < slices_needed(shape); i++) {
            const size_t slice = end == 0 ? t + i : (extent - t - i) % extent;
            slices[count++] = correlator->is_usable[slice] ? correlator->slices.items[slice]
                                                           : quantity_plain(NAN, NAN, STATUS_OK);
        }
    const Effective how = {memory_require(gsl_root_fsolver_alloc(gsl_root_fsolver_brent)), shape,
                           (double)extent / 2 - (double)t};
    Fit fit = fit_failure(STATUS_OK);
    fit.samples = quantities_map(find_rates, &how, slices, count, RESULT_WAVENUMBER + 1);
    gsl_root_fsolver_free(how.solver);
    for (size_t i = 0; i < fit.samples.count; i++)
        fit.results[i] = isnan(fit.samples.items[i].error) ? fit.results[i] : fit.samples.items[i];
    const Subject subject = {&fit, correlator->status,
                             .traits = shape == SHAPE_DAMPED_CONST ? OF_DAMPED : 0};
    fit_mark(&fit, checks_run((Checklist)CHECKLIST(effective_checks), subject, NULL));
    quantity_check(&fit.mass, IS_DERIVED | IS_NONLINEAR, NULL, NULL, NULL);
    fit_mark(&fit, fit.mass.status);
    return fit;
}
