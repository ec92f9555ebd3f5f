#include "fit/scaling/critical.h"

#include <math.h>
#include <string.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <gsl/gsl_poly.h>

#include "pipeline/base/memory.h"

/* The parameters: g_c, 1/nu, and the coefficients of f, f1 and f2. */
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

/* The O(N) models have omega = 0.8 in three dimensions, and the Ising model about 2 in two. */
static const double OMEGAS[] = {0.5, 0.8, 1.2, 2};
enum { OMEGA_COUNT = sizeof OMEGAS / sizeof *OMEGAS };

/* Points far from the transition are left out until the fit is this probable. */
static const double GOOD_P = 0.02;

/* To bound the corrections takes so many sizes, which span this factor. They must come out as
 * corrections: below this share of the value at the smallest size. */
static const double ENOUGH_SIZES = 4, ENOUGH_SPAN = 2.5, LARGEST_CORRECTION = 0.25;

/* The largest relative error of nu. Beyond it, the errors are far from normal. */
static const double NOISY_NU = 0.15;

/* The points in use. The fit has the coupling in units of half their range, from their middle. */
typedef struct {
    const SizeScan *scan;
    bool *is_fitted;
    size_t count, sizes; /* a size counts if it has two points */
    double smallest, largest, middle, half_range;
    double typical, swing; /* the mean of R, and half of its range */
} Region;

typedef struct {
    const Region *region;
    double omega;
    double parameters[PARAMETERS], errors[PARAMETERS];
    double chi2, dof; /* of the points alone, less the parameters that they fix */
    double cost;      /* chi2 with the priors; infinite if there is no minimum */
} Trial;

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
        low = fmin(low, point->estimate.value);
        high = fmax(high, point->estimate.value);
        region.typical += (point->estimate.value - region.typical) / (double)++region.count;
    }
    region.middle = (from + to) / 2;
    region.half_range = (to - from) / 2;
    region.swing = (high - low) / 2;
    return region;
}

/* x, in units that make it about 1 at the ends of the largest size's curve. */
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

/* Around 0. The first four are what the data must tell, and are bounded only to stay finite. */
static double prior_width(const Region *region, size_t parameter)
{
    const bool is_constant = parameter == CURVE || parameter == FIRST || parameter == SECOND;
    const double unit = parameter < CURVE ? 1 : is_constant ? region->typical : region->swing;
    return parameter <= CURVE + 1 ? 100 * unit : unit;
}

/* First of the priors, and then of the points. */
static int residuals(const gsl_vector *parameters, void *data, gsl_vector *out)
{
    const Trial *trial = data;
    const Region *region = trial->region;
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
            gsl_poly_eval(p + CURVE, TERMS, x) + correction(p, trial->omega, point->size, x);
        if (region->is_fitted[point - scan->points])
            gsl_vector_set(out, row++, (model - point->estimate.value) / point->estimate.error);
    }
    return GSL_SUCCESS;
}

static Trial descend(const Region *region, double omega, const double start[PARAMETERS])
{
    Trial trial = {region, omega, .cost = INFINITY, .dof = (double)region->count - PARAMETERS};
    gsl_multifit_nlinear_fdf problem = {residuals, .n = PARAMETERS + region->count, PARAMETERS,
                                        &trial};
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
        trial.cost = 0;
        for (size_t row = 0; row < problem.n; row++)
            *(row < PARAMETERS ? &trial.cost : &trial.chi2) += pow(gsl_vector_get(work->f, row), 2);
        trial.cost += trial.chi2;
        for (size_t i = 0; i < PARAMETERS; i++) {
            trial.parameters[i] = gsl_vector_get(work->x, i);
            trial.errors[i] = sqrt(covariance[i][i]);
            trial.dof += pow(trial.errors[i] / prior_width(region, i), 2);
        }
    }
    gsl_multifit_nlinear_free(work);
    return trial;
}

/* From several places of the transition, with a flat curve. */
static Trial search(const Region *region, double omega)
{
    Trial best = {region, .cost = INFINITY};
    for (size_t i = 0; i < STARTS; i++) {
        const Trial trial =
            descend(region, omega,
                    (double[PARAMETERS]){(2 * (double)i + 1) / STARTS - 1, 1.3, region->typical});
        best = trial.cost < best.cost ? trial : best;
    }
    return best;
}

static double probability(const Trial *trial)
{
    return isfinite(trial->cost) ? gsl_cdf_chisq_Q(trial->chi2, fmax(trial->dof, 1)) : 0;
}

/* Fits with each omega, and returns the best. */
static const Trial *fit_region(const Region *region, const double *omegas, size_t count,
                               Trial *trials)
{
    const Trial found = search(region, omegas[count / 2]), *best = trials;
    for (size_t i = 0; i < count; i++) {
        trials[i] = i == count / 2 || !isfinite(found.cost)
                        ? found
                        : descend(region, omegas[i], found.parameters);
        best = trials[i].cost < best->cost ? &trials[i] : best;
    }
    return best;
}

/* A polynomial follows the curve only so far. */
static void leave_out_farthest(const Trial *trial)
{
    const Region *region = trial->region;
    size_t farthest = 0;
    double most = -1;
    for (size_t i = 0; i < region->scan->count; i++) {
        const double distance = fabs(scaled(region, trial->parameters, &region->scan->points[i]));
        if (region->is_fitted[i] && distance > most) {
            most = distance;
            farthest = i;
        }
    }
    region->is_fitted[farthest] = false;
}

static Estimate result_of(const Trial *trial, size_t result)
{
    const double *p = trial->parameters, *errors = trial->errors;
    const Region *region = trial->region;
    if (result == CRITICAL_COUPLING)
        return (Estimate){region->middle + p[CENTRE] * region->half_range,
                          errors[CENTRE] * region->half_range};
    return result == CRITICAL_NU ? (Estimate){1 / p[POWER], errors[POWER] / pow(p[POWER], 2)}
                                 : (Estimate){p[CURVE], errors[CURVE]};
}

/* By each fit's likelihood. The error includes their spread. */
static Estimate average(const Trial *trials, size_t count, const Trial *best, size_t result)
{
    const double origin = result_of(best, result).value;
    double total = 0, shift = 0, square = 0;
    for (const Trial *trial = trials; trial < trials + count; trial++) {
        if (!isfinite(trial->cost))
            continue;
        const double weight = exp((best->cost - trial->cost) / 2);
        const Estimate own = result_of(trial, result);
        total += weight;
        shift += weight * (own.value - origin);
        square += weight * (pow(own.value - origin, 2) + pow(own.error, 2));
    }
    return (Estimate){origin + shift / total, sqrt(square / total - pow(shift / total, 2))};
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
                point->estimate.value - (1 - share) * a->estimate.value - share * b->estimate.value;
            const double noise =
                3 * hypot(point->estimate.error, fmax(a->estimate.error, b->estimate.error));
            below |= share >= 0 && share <= 1 && gap < -noise;
            above |= share >= 0 && share <= 1 && gap > noise;
        }
    return below && above;
}

/* Whether the fit has points clearly on both sides of its transition. */
static bool is_enclosed(const Trial *best, Estimate critical)
{
    const Region *region = best->region;
    bool below = false, above = false;
    for (size_t i = 0; i < region->scan->count; i++) {
        const SizePoint *point = &region->scan->points[i];
        below |= region->is_fitted[i] && point->coupling < critical.value - 2 * critical.error;
        above |= region->is_fitted[i] && point->coupling > critical.value + 2 * critical.error;
    }
    return below && above && best->parameters[POWER] > 0;
}

static Status doubt(const SizeScan *scan, Status status, const char *reason)
{
    warning("%s: %s", scan->name, reason);
    return status;
}

static Status judge(const Trial *best, const Critical *critical)
{
    const Region *region = best->region;
    const SizeScan *scan = region->scan;
    const Estimate nu = critical->results[CRITICAL_NU];
    if (probability(best) < 1e-3)
        return doubt(scan, STATUS_POOR_FIT,
                     "the sizes do not fall on one curve; scan closer to the transition");
    if (scan->model.d == 4 && scan->nt_grows)
        return doubt(scan, STATUS_NO_PLATEAU,
                     "in four dimensions the corrections are logarithms, which no sizes bound");
    if ((double)region->sizes < ENOUGH_SIZES || region->largest < ENOUGH_SPAN * region->smallest)
        return doubt(scan, STATUS_NO_PLATEAU,
                     "to bound the corrections to scaling takes four sizes near the transition, "
                     "the largest 2.5 times the smallest");
    if (fabs(correction(best->parameters, best->omega, region->smallest, 0)) >
            LARGEST_CORRECTION * best->parameters[CURVE] ||
        gsl_cdf_chisq_Q(best->cost - best->chi2, PARAMETERS - 4) < GOOD_P)
        return doubt(scan, STATUS_NO_PLATEAU,
                     "the corrections to scaling are too large to be bounded; use larger sizes");
    if (nu.error > NOISY_NU * nu.value)
        return doubt(scan, STATUS_NOISY,
                     "nu is too uncertain for its error to be trusted; add sweeps, or widen the "
                     "scan until the curves fan out");
    return STATUS_OK;
}

static Critical no_fit(const SizeScan *scan, bool *is_fitted, Status status, const char *reason)
{
    memset(is_fitted, 0, scan->count * sizeof *is_fitted);
    return (Critical){{{NAN, NAN}, {NAN, NAN}, {NAN, NAN}}, NAN, NAN, doubt(scan, status, reason)};
}

Critical critical_fit(const SizeScan *scan, double omega, bool *is_fitted)
{
    for (size_t i = 0; i < scan->count; i++)
        is_fitted[i] = scan->points[i].status == STATUS_OK;
    Region region = region_of(scan, is_fitted);
    if (region.count < scan->count)
        warning("%s: the fit leaves out %zu of the %zu points, which are not ok", scan->name,
                scan->count - region.count, scan->count);
    if (region.sizes < FEWEST_SIZES || region.count < FEWEST_POINTS)
        return no_fit(scan, is_fitted, STATUS_FEW_POINTS,
                      "a fit needs three sizes at three couplings, and is better with five at "
                      "five; two sizes give only their crossing");
    if (strcmp(scan->observable, "xi") == 0 && !scan->nt_grows)
        return no_fit(scan, is_fitted, STATUS_UNDEFINED,
                      "xi is measured along time, so nt must grow with ns, as under nt = ns");

    const size_t count = omega > 0 ? 1 : OMEGA_COUNT;
    const double *omegas = omega > 0 ? &omega : OMEGAS;
    Trial trials[OMEGA_COUNT];
    const Trial *best = fit_region(&region, omegas, count, trials);
    while (probability(best) < GOOD_P && region.count > 3 * region.sizes &&
           region.count > FEWEST_POINTS) {
        leave_out_farthest(best);
        region = region_of(scan, is_fitted);
        best = fit_region(&region, omegas, count, trials);
    }
    Critical critical = {.chi2 = best->chi2, round(best->dof)};
    for (size_t result = 0; result < CRITICAL_RESULTS; result++)
        critical.results[result] = average(trials, count, best, result);
    if (!curves_cross(scan) || !is_enclosed(best, critical.results[CRITICAL_COUPLING]))
        return no_fit(scan, is_fitted, STATUS_NO_SIGNAL,
                      "the curves do not clearly cross, so the scan misses the transition or ends "
                      "too close to it; widen it");
    critical.status = judge(best, &critical);
    return critical;
}
