#include "fit/scaling/scaling_fit.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <gsl/gsl_poly.h>

#include "pipeline/base/memory.h"

enum { STARTS = 5, MAX_ITERATIONS = 200 };

Region region_create(const SizeScan *scan, bool *is_fitted)
{
    Region region = {.scan = scan, .smallest = INFINITY};
    region.is_fitted = is_fitted;
    double from = INFINITY, to = -INFINITY, low = INFINITY, high = -INFINITY, size = 0;
    for (const SizePoint *point = scan->points; point < scan->points + scan->count; point++) {
        if (!is_fitted[point - scan->points])
            continue;
        if (point->size == size && size > region.largest) {
            region.sizes++;
            region.smallest = fmin(region.smallest, size);
            region.largest = size;
        }
        size = point->size;
        from = fmin(from, point->coupling);
        to = fmax(to, point->coupling);
        low = fmin(low, point->measured.value);
        high = fmax(high, point->measured.value);
        region.typical += (point->measured.value - region.typical) / (double)++region.count;
    }
    region.middle = (from + to) / 2;
    region.half_range = (to - from) / 2;
    region.swing = (high - low) / 2;
    return region;
}

/* The scaling variable x = (g - g_c) L^(1/nu), in units that make it about 1 at the ends of the
 * largest size's curve. */
static double scaled(const Region *region, const double *p, const SizePoint *point)
{
    return ((point->coupling - region->middle) / region->half_range - p[CENTRE]) *
           pow(point->size / region->largest, p[POWER]);
}

double scaling_correction(const double *p, double omega, double size, double x)
{
    return pow(size, -omega) * (gsl_poly_eval(p + FIRST, CORRECTION_TERMS, x) +
                                gsl_poly_eval(p + SECOND, CORRECTION_TERMS, x) / size);
}

/* The width of a parameter's prior around 0. The data must fix g_c, 1/nu and the first two
 * coefficients of f, so their priors are 100 times too wide to matter. */
static double prior_width(const Region *region, size_t parameter)
{
    const bool is_constant = parameter == CURVE || parameter == FIRST || parameter == SECOND;
    const double unit = parameter < CURVE ? 1 : is_constant ? region->typical : region->swing;
    return parameter <= CURVE + 1 ? 100 * unit : unit;
}

/* The residuals for GSL: first one for each prior, and then one for each fitted point. */
static int residuals(const gsl_vector *parameters, void *data, gsl_vector *out)
{
    const ScalingFit *fit = data;
    const Region *region = fit->region;
    const SizeScan *scan = region->scan;
    double p[PARAMETERS];
    size_t row = 0;
    for (; row < PARAMETERS; row++) {
        p[row] = gsl_vector_get(parameters, row);
        gsl_vector_set(out, row, p[row] / prior_width(region, row));
    }
    for (const SizePoint *point = scan->points; point < scan->points + scan->count; point++) {
        const double x = scaled(region, p, point);
        const double model =
            gsl_poly_eval(p + CURVE, TERMS, x) + scaling_correction(p, fit->omega, point->size, x);
        if (region->is_fitted[point - scan->points])
            gsl_vector_set(out, row++, (model - point->measured.value) / point->measured.error);
    }
    return GSL_SUCCESS;
}

static ScalingFit descend(const Region *region, double omega, const double start[PARAMETERS])
{
    ScalingFit fit = {region, omega, .cost = INFINITY, .dof = (double)region->count - PARAMETERS};
    gsl_multifit_nlinear_fdf problem = {residuals, .n = PARAMETERS + region->count, PARAMETERS,
                                        &fit};
    gsl_multifit_nlinear_parameters method = gsl_multifit_nlinear_default_parameters();
    method.fdtype = GSL_MULTIFIT_NLINEAR_CTRDIFF;
    method.h_df = 1e-4;
    gsl_multifit_nlinear_workspace *work = memory_require(
        gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &method, problem.n, PARAMETERS));
    double covariance[PARAMETERS][PARAMETERS];
    gsl_matrix_view spread = gsl_matrix_view_array(*covariance, PARAMETERS, PARAMETERS);
    gsl_vector_const_view first = gsl_vector_const_view_array(start, PARAMETERS);
    int reason = 0;
    if (gsl_multifit_nlinear_init(&first.vector, &problem, work) == GSL_SUCCESS &&
        gsl_multifit_nlinear_driver(MAX_ITERATIONS, 1e-6, 1e-6, 0, NULL, NULL, &reason, work) ==
            GSL_SUCCESS &&
        gsl_multifit_nlinear_covar(work->J, 0, &spread.matrix) == GSL_SUCCESS) {
        fit.cost = 0;
        for (size_t row = 0; row < problem.n; row++)
            *(row < PARAMETERS ? &fit.cost : &fit.chi2) += pow(gsl_vector_get(work->f, row), 2);
        fit.cost += fit.chi2;
        for (size_t i = 0; i < PARAMETERS; i++) {
            fit.parameters[i] = gsl_vector_get(work->x, i);
            fit.errors[i] = sqrt(covariance[i][i]);
            fit.dof += pow(fit.errors[i] / prior_width(region, i), 2);
        }
    }
    gsl_multifit_nlinear_free(work);
    return fit;
}

/* The best of several descents, which start with a flat curve and different critical couplings. */
static ScalingFit search(const Region *region, double omega)
{
    ScalingFit best = {region, .cost = INFINITY};
    for (size_t i = 0; i < STARTS; i++) {
        const ScalingFit fit =
            descend(region, omega,
                    (double[PARAMETERS]){(2 * (double)i + 1) / STARTS - 1, 1.3, region->typical});
        best = fit.cost < best.cost ? fit : best;
    }
    return best;
}

double scaling_fit_p(const ScalingFit *fit)
{
    return isfinite(fit->cost) ? gsl_cdf_chisq_Q(fit->chi2, fmax(fit->dof, 1)) : 0;
}

const ScalingFit *region_fit(const Region *region, const double *omegas, size_t count,
                             ScalingFit *fits)
{
    const ScalingFit found = search(region, omegas[count / 2]), *best = fits;
    for (size_t i = 0; i < count; i++) {
        fits[i] = i == count / 2 || !isfinite(found.cost)
                      ? found
                      : descend(region, omegas[i], found.parameters);
        best = fits[i].cost < best->cost ? &fits[i] : best;
    }
    return best;
}

void scaling_fit_drop_farthest(const ScalingFit *fit)
{
    const Region *region = fit->region;
    size_t farthest = 0;
    double most = -1;
    for (size_t i = 0; i < region->scan->count; i++) {
        const double distance = fabs(scaled(region, fit->parameters, &region->scan->points[i]));
        if (region->is_fitted[i] && distance > most) {
            most = distance;
            farthest = i;
        }
    }
    region->is_fitted[farthest] = false;
}

static Quantity result_of(const ScalingFit *fit, size_t result)
{
    const double *p = fit->parameters, *errors = fit->errors;
    const Region *region = fit->region;
    if (result == CRITICAL_COUPLING)
        return quantity_plain(region->middle + p[CENTRE] * region->half_range,
                              errors[CENTRE] * region->half_range, STATUS_OK);
    return result == CRITICAL_NU
               ? quantity_plain(1 / p[POWER], errors[POWER] / pow(p[POWER], 2), STATUS_OK)
               : quantity_plain(p[CURVE], errors[CURVE], STATUS_OK);
}

Quantity scaling_fit_average(const ScalingFit *fits, size_t count, const ScalingFit *best,
                             size_t result)
{
    const double origin = result_of(best, result).value;
    double total = 0, shift = 0, square = 0, variance = 0;
    for (const ScalingFit *fit = fits; fit < fits + count; fit++) {
        if (!isfinite(fit->cost))
            continue;
        const double weight = exp((best->cost - fit->cost) / 2);
        const Quantity own = result_of(fit, result);
        total += weight;
        shift += weight * (own.value - origin);
        square += weight * pow(own.value - origin, 2);
        variance += weight * pow(own.error, 2);
    }
    const double statistical = sqrt(variance / total),
                 spread = sqrt(fmax(0, square / total - pow(shift / total, 2)));
    return (Quantity){origin + shift / total, hypot(statistical, spread), statistical,
                      .systematic = spread};
}
