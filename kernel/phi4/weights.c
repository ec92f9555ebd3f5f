#include "kernel/phi4/weights.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>

enum { INTERVALS = 256 };

/* Beyond this lambda every ratio of site weights rounds to the XY model's 1. */
static const double RIGID_LAMBDA = 1e30;

/* The integrand of the site weight W(2n) in y = ln(u / peak), where u = r^2. It is scaled to 1 at
 * its peak, and multiplied by (u / peak)^moment. */
typedef struct {
    double lambda;
    double power; /* n + N/2, for 2n line ends and N components */
    double peak;
    double moment;
} Integrand;

static double integrand_at(double y, void *parameters)
{
    const Integrand *f = parameters;
    /* The terms linear in u cancel at the peak, and are left out to keep digits at large lambda. */
    const double growth = expm1(y), offset = f->peak * growth;
    return exp(f->power * (y - growth) - f->lambda * offset * offset + f->moment * y);
}

/* The positive root u of 2 lambda u^2 + (1 - 2 lambda) u = power, without cancellation. */
static double find_peak(double lambda, double power)
{
    const double b = 1 - 2 * lambda, root = sqrt(b * b + 8 * lambda * power);
    return b >= 0 ? 2 * power / (b + root) : (root - b) / (4 * lambda);
}

static bool integrate(Integrand f, gsl_integration_workspace *workspace, double *integral)
{
    const gsl_function function = {integrand_at, &f};
    const double width = 1 / sqrt(f.power + 2 * f.lambda * f.peak * f.peak);
    *integral = 0;
    for (int32_t side = -1; side <= 1; side += 2) {
        double end = side * width, part = 0, error = 0;
        while (integrand_at(end, &f) > 1e-20)
            end *= 2;
        if (gsl_integration_qag(&function, fmin(end, 0), fmax(end, 0), 0, 1e-11, INTERVALS,
                                GSL_INTEG_GAUSS61, workspace, &part, &error) != GSL_SUCCESS)
            return false;
        *integral += part;
    }
    return true;
}

static bool find_ratio(double lambda, double power, gsl_integration_workspace *workspace,
                       double *ratio)
{
    *ratio = 1;
    if (lambda > RIGID_LAMBDA)
        return true;
    const double peak = find_peak(lambda, power);
    double upper = 0, lower = 0;
    if (!integrate((Integrand){lambda, power, peak, 1}, workspace, &upper) ||
        !integrate((Integrand){lambda, power, peak, 0}, workspace, &lower))
        return false;
    *ratio = peak * upper / lower;
    return true;
}

Fault weights_extend(Weights *weights, int32_t n)
{
    if (n < weights->count)
        return NO_FAULT;
    const int32_t count = n + n / 4 + 8;
    double *ratio = realloc(weights->ratio, (size_t)count * sizeof *ratio);
    if (ratio == NULL)
        return FAULT_MEMORY;
    weights->ratio = ratio;
    gsl_integration_workspace *workspace = gsl_integration_workspace_alloc(INTERVALS);
    if (workspace == NULL)
        return FAULT_MEMORY;
    while (weights->count < count &&
           find_ratio(weights->lambda, weights->count + weights->half_components, workspace,
                      &ratio[weights->count]))
        weights->count++;
    gsl_integration_workspace_free(workspace);
    return weights->count == count ? NO_FAULT : FAULT_WEIGHT;
}

void weights_free(Weights *weights)
{
    free(weights->ratio);
}
