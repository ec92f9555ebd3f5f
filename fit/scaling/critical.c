/* Chooses the points for the finite-size scaling fit, and checks whether its critical point and nu
 * can be trusted. */
#include "fit/scaling/scaling_fit.h"

#include <string.h>

#include <gsl/gsl_cdf.h>

enum { FEWEST_SIZES = 3, FEWEST_POINTS = 8 };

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
                         scaling_fit_p(((const ScalingCase *)in.subject)->best) < in.false_alarm};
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
    const double largest =
        scaling_correction(best->parameters, best->omega, best->region->smallest, 0);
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
    Region region = region_create(scan, is_fitted);
    const Status refusal = checks_run_and_warn((Checklist)CHECKLIST(region_checks),
                                               (Subject){.data = &region}, scan->name);
    if (refusal != STATUS_OK)
        return no_fit(scan, is_fitted, refusal);

    const size_t count = omega > 0 ? 1 : OMEGA_COUNT;
    const double *omegas = omega > 0 ? &omega : OMEGAS;
    ScalingFit fits[OMEGA_COUNT];
    const ScalingFit *best = region_fit(&region, omegas, count, fits);
    while (scaling_fit_p(best) < GOOD_P && region.count > 3 * region.sizes &&
           region.count > FEWEST_POINTS) {
        scaling_fit_drop_farthest(best);
        region = region_create(scan, is_fitted);
        best = region_fit(&region, omegas, count, fits);
    }
    Critical critical = {.chi2 = best->chi2, round(best->dof)};
    for (size_t result = 0; result < CRITICAL_RESULTS; result++)
        critical.results[result] = scaling_fit_average(fits, count, best, result);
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
