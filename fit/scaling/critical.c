/* The critical point, nu and the value there, from one fit to all sizes L and couplings g:
 *
 *     R = f(x) + L^-omega f1(x) + L^-(omega + 1) f2(x),      x = (g - g_c) L^(1/nu).
 *
 * The three functions are polynomials. A few sizes cannot fix all their coefficients, so each has
 * a Gaussian prior that it is of natural size: a correction may be as large as R itself at L = 1.
 * What the data leave of that freedom is part of every error. */
#include "fit/scaling/sizes.h"

#include <string.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <gsl/gsl_poly.h>

#include "pipeline/base/memory.h"

/* The number of coefficients in the scaling function f, and in each correction f1 and f2. The
 * parameters are g_c, 1/nu, and then these coefficients. */
enum { TERMS = 7, CORRECTION_TERMS = 3 };
enum {
    CENTRE,
    POWER,
    CURVE,
    FIRST = CURVE + TERMS,
    SECOND = FIRST + CORRECTION_TERMS,
    PARAMETERS = SECOND + CORRECTION_TERMS
};

enum { STARTS = 5, MAX_ITERATIONS = 200, FEWEST_SIZES = 3, FEWEST_POINTS = 8 };

/* The correction exponents omega to average over. They span 0.8, as in the O(N) models in three
 * dimensions, and about 2, as in the Ising model in two. */
static const double OMEGAS[] = {0.5, 0.8, 1.2, 2};
enum { OMEGA_COUNT = sizeof OMEGAS / sizeof *OMEGAS };

/* Points far from the transition are left out until the fit's p-value reaches this. A judgement
 * that trades lost points against bias; tests/unit/critical.c tests the errors' coverage. */
static const double GOOD_P = 0.02;

/* To bound the corrections to scaling, a scan needs ENOUGH_SIZES that span the factor ENOUGH_SPAN,
 * and at the smallest size the corrections must be under LARGEST_CORRECTION of the value. The
 * made-up curves of tests/unit/critical.c hold these limits. */
static const double ENOUGH_SIZES = 4, ENOUGH_SPAN = 2.5, LARGEST_CORRECTION = 0.25;

/* A larger relative error makes nu `noisy`. A judgement: the fit finds 1/nu, and beyond this the
 * error of its inverse is far from Gaussian. */
static const double NOISY_NU = 0.15;

/* A result is clearly beyond a limit if it is so by this many errors. Noise alone takes it there
 * once in 44 times. */
static const double CLEARLY = 2;

/* The points that are fitted. The fit measures the coupling from `middle`, in units of
 * `half_range`. */
typedef struct {
    const SizeScan *scan;
    bool *is_fitted;
    size_t count, sizes; /* the number of points, and of sizes with at least two points */
    double smallest, largest, middle, half_range;
    double typical, swing; /* the observable's mean over the points, and half of its range */
} Region;

typedef struct {
    const Region *region;
    double omega;
    double parameters[PARAMETERS], errors[PARAMETERS];
    double chi2, dof; /* chi2 without priors; dof = points - parameters that the data fix */
    double cost;      /* chi2 with the priors; infinite if there is no minimum */
} ScalingFit;

static Region region_of(const SizeScan *scan, bool *is_fitted)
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

static double correction(const double *p, double omega, double size, double x)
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
            gsl_poly_eval(p + CURVE, TERMS, x) + correction(p, fit->omega, point->size, x);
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

static double probability(const ScalingFit *fit)
{
    return isfinite(fit->cost) ? gsl_cdf_chisq_Q(fit->chi2, fmax(fit->dof, 1)) : 0;
}

/* Fits the points once for each correction exponent omega, and returns the best fit. */
static const ScalingFit *fit_region(const Region *region, const double *omegas, size_t count,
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

/* Drops the point with the largest |x|, since a polynomial follows the curve only so far. */
static void leave_out_farthest(const ScalingFit *fit)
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

/* Averages a result over the fits, each weighted by its likelihood. Their spread is the systematic
 * error. */
static Quantity average(const ScalingFit *fits, size_t count, const ScalingFit *best, size_t result)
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

/* Whether larger sizes lie clearly above the smallest one's curve in places, and below it in
 * others. Where they do not, the fit finds a false minimum in which the corrections do all the
 * work. */
static bool curves_cross(const SizeScan *scan)
{
    const SizePoint *larger = scan->points + sizes_end(scan, 0);
    bool below = false, above = false;
    for (const SizePoint *a = scan->points, *b = a + 1; b < larger; a++, b++)
        for (const SizePoint *point = larger; point < scan->points + scan->count; point++) {
            const double share = (point->coupling - a->coupling) / (b->coupling - a->coupling);
            const double gap =
                point->measured.value - (1 - share) * a->measured.value - share * b->measured.value;
            const double noise =
                3 * hypot(point->measured.error, fmax(a->measured.error, b->measured.error));
            below |= share >= 0 && share <= 1 && gap < -noise;
            above |= share >= 0 && share <= 1 && gap > noise;
        }
    return below && above;
}

/* Whether the fit has points clearly on both sides of its transition. */
static bool is_enclosed(const ScalingFit *best, Quantity critical)
{
    const Region *region = best->region;
    bool below = false, above = false;
    for (size_t i = 0; i < region->scan->count; i++) {
        const SizePoint *point = &region->scan->points[i];
        below |=
            region->is_fitted[i] && point->coupling < critical.value - CLEARLY * critical.error;
        above |=
            region->is_fitted[i] && point->coupling > critical.value + CLEARLY * critical.error;
    }
    return below && above && best->parameters[POWER] > 0;
}

static Finding has_few_points(CheckInput in)
{
    const Region *region = in.subject;
    return (Finding){.is_found = region->sizes < FEWEST_SIZES || region->count < FEWEST_POINTS};
}

static Finding has_fixed_nt(CheckInput in)
{
    const Region *region = in.subject;
    return (Finding){.is_found = strcmp(region->scan->observable, "xi") == 0 && region->sizes > 1 &&
                                 !region->scan->nt_grows};
}

/* The best fit, and the results that were averaged over omega. */
typedef struct {
    const ScalingFit *best;
    const Quantity *results;
} ScalingCase;

static Finding misses_transition(CheckInput in)
{
    const ScalingCase *data = in.subject;
    return (Finding){.is_found = !curves_cross(data->best->region->scan) ||
                                 !is_enclosed(data->best, data->results[CRITICAL_COUPLING])};
}

static Finding nu_is_noisy(CheckInput in)
{
    const Quantity nu = ((const ScalingCase *)in.subject)->results[CRITICAL_NU];
    return (Finding){.is_found = nu.error > NOISY_NU * nu.value};
}

static Finding fits_badly(CheckInput in)
{
    return (Finding){.is_found =
                         probability(((const ScalingCase *)in.subject)->best) < in.false_alarm};
}

/* The number of the lattice's extents that grow in the scan. */
static int32_t growing_dimensions(const ScalingCase *data)
{
    const SizeScan *scan = data->best->region->scan;
    return (scan->size == &plan_keys[KEY_ns] ? scan->model.d - 1 : 0) + scan->nt_grows;
}

static Finding has_logarithms(CheckInput in)
{
    return (Finding){.is_found = growing_dimensions(in.subject) == 4};
}

/* At a first-order transition in D dimensions the curves scale as if nu were 1/D, and on small
 * lattices they only drift towards that. The continuous transitions of these models have nu > 0.6.
 */
static Finding may_be_first_order(CheckInput in)
{
    const int32_t dimensions = growing_dimensions(in.subject);
    const Quantity nu = ((const ScalingCase *)in.subject)->results[CRITICAL_NU];
    return (Finding){.is_found = (dimensions == 2 || dimensions == 3) &&
                                 !(nu.value - CLEARLY * nu.error > 0.5)};
}

static Finding has_few_sizes(CheckInput in)
{
    const Region *region = ((const ScalingCase *)in.subject)->best->region;
    return (Finding){.is_found = (double)region->sizes < ENOUGH_SIZES ||
                                 region->largest < ENOUGH_SPAN * region->smallest};
}

static Finding has_large_corrections(CheckInput in)
{
    const ScalingFit *best = ((const ScalingCase *)in.subject)->best;
    const double largest = correction(best->parameters, best->omega, best->region->smallest, 0);
    return (Finding){.is_found = fabs(largest) > LARGEST_CORRECTION * best->parameters[CURVE] ||
                                 gsl_cdf_chisq_Q(best->cost - best->chi2, PARAMETERS - 4) < GOOD_P};
}

/* clang-format off */
static const Check region_checks[] = {
    {STATUS_UNDEFINED, has_fixed_nt,
     .fault = "xi is measured along time", "nt must grow with ns, as under nt = ns"},
    {STATUS_FEW_POINTS, has_few_points,
     .fault = "a fit needs three sizes at three couplings, and is better with five at five",
     "two sizes give only their crossing"},
};

static const Check scaling_checks[] = {
    {STATUS_NO_SIGNAL, misses_transition, .fault = "the curves do not clearly cross, so the scan "
     "misses the transition or ends too close to it", "widen it"},
    {STATUS_NOISY, nu_is_noisy, .fault = "nu is too uncertain for its error to be trusted",
     "add sweeps or sizes, or widen the scan until the curves fan out"},
    {STATUS_POOR_FIT, fits_badly, 1e-3,
     .fault = "the sizes do not fall on one curve", "scan closer to the transition"},
    {STATUS_NO_PLATEAU, has_logarithms,
     .fault = "in four dimensions the corrections are logarithms", "no sizes bound them"},
    {STATUS_NO_PLATEAU, has_few_sizes, .fault = "the corrections to scaling are not bounded",
     "that takes four sizes near the transition, the largest 2.5 times the smallest"},
    {STATUS_NO_PLATEAU, has_large_corrections,
     .fault = "the corrections to scaling are too large to be bounded", "use larger sizes"},
};

/* This check has its own table, so that its warning is not hidden by that of a poor or noisy fit. */
static const Check order_checks[] = {
    {STATUS_NO_PLATEAU, may_be_first_order, .fault = "nu is not clearly above 1/2, so the "
     "transition may be of first order, and have no exponent",
     "add sweeps and larger sizes, and see whether nu keeps falling"},
};
/* clang-format on */

static Critical no_fit(const SizeScan *scan, bool *is_fitted, Status status)
{
    memset(is_fitted, 0, scan->count * sizeof *is_fitted);
    const Quantity none = quantity_plain(NAN, NAN, status);
    return (Critical){{none, none, none}, NAN, NAN, status};
}

Critical critical_fit(const SizeScan *scan, double omega, bool *is_fitted)
{
    for (size_t i = 0; i < scan->count; i++)
        is_fitted[i] = scan->points[i].measured.status == STATUS_OK;
    Region region = region_of(scan, is_fitted);
    const Status refusal = checks_run_and_warn((Checklist)CHECKLIST(region_checks),
                                               (Subject){.data = &region}, scan->name);
    if (refusal != STATUS_OK)
        return no_fit(scan, is_fitted, refusal);

    const size_t count = omega > 0 ? 1 : OMEGA_COUNT;
    const double *omegas = omega > 0 ? &omega : OMEGAS;
    ScalingFit fits[OMEGA_COUNT];
    const ScalingFit *best = fit_region(&region, omegas, count, fits);
    while (probability(best) < GOOD_P && region.count > 3 * region.sizes &&
           region.count > FEWEST_POINTS) {
        leave_out_farthest(best);
        region = region_of(scan, is_fitted);
        best = fit_region(&region, omegas, count, fits);
    }
    Critical critical = {.chi2 = best->chi2, round(best->dof)};
    for (size_t result = 0; result < CRITICAL_RESULTS; result++)
        critical.results[result] = average(fits, count, best, result);
    const Subject subject = {.data = &(ScalingCase){best, critical.results}};
    critical.status =
        checks_run_and_warn((Checklist)CHECKLIST(scaling_checks), subject, scan->name);
    if (critical.status == STATUS_NO_SIGNAL)
        return no_fit(scan, is_fitted, critical.status);
    critical.status =
        status_worse(critical.status,
                     checks_run_and_warn((Checklist)CHECKLIST(order_checks), subject, scan->name));
    for (size_t result = 0; result < CRITICAL_RESULTS; result++)
        critical.results[result].status = critical.status;
    return critical;
}
