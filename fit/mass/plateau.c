/* The checks on a whole scan of windows. A short and noisy window fails to reject almost any model,
 * so a good p-value is not enough: the mass must also settle. The test `plateaus` of
 * tests/unit/fits.c holds the thresholds, on misleading and on healthy data. */
#include "fit/mass/windows.h"

#include <gsl/gsl_math.h>

#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"

/* The drift that is still to come may be this many errors of the average. The extrapolation errs
 * on the high side by a factor of a few, and the average lies beyond the first window that fits. */
static const double MOST_DRIFT = 12;

/* A p-value that makes a rival fit a good one, and not merely one that passes. */
static const double GOOD_P = 0.05;

static Window window_at(const Scan *scan, size_t tmin)
{
    return window_from(scan->range, scan->correlator->extent, tmin);
}

/* The scan's own fit from `tmin` on, or else a preview. Neither is to be freed. */
static Fit fit_at(const Scan *scan, size_t tmin)
{
    const Windows *windows = scan->windows;
    for (const Fit *fit = windows->fits; fit < windows->fits + windows->count; fit++)
        if (fit->window.tmin == tmin)
            return *fit;
    const Window window = window_at(scan, tmin);
    return fit_preview(scan->correlator, scan->method, &window);
}

static const Fit *first_ok(const Windows *windows)
{
    for (const Fit *fit = windows->fits; fit < windows->fits + windows->count; fit++)
        if (fit->status == STATUS_OK)
            return fit;
    return NULL;
}

/* The first tmin that the drift is followed from, even if the scan starts later. */
static size_t earliest_tmin(const Scan *scan)
{
    return GSL_MIN(scan->range->first, GSL_MAX(scan->correlator->first, 1));
}

/* The tmin from which the model fits, up to that of the fit `ok`. Bisection finds it even before
 * the scan's first window, so that a late --tmin does not hide a drift. */
static size_t find_onset(const Scan *scan, const Fit *ok)
{
    for (const Fit *fit = ok; fit > scan->windows->fits; fit--)
        if (fit[-1].p < FIT_LEAST_P)
            return fit->window.tmin;
    size_t low = earliest_tmin(scan), high = scan->range->first;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (fit_at(scan, middle).p < FIT_LEAST_P)
            low = middle + 1;
        else
            high = middle;
    }
    return high;
}

/* A coordinate of a window in which the mass of a wrong model drifts evenly. A correlator is flat
 * at the middle of its extent, where any drift in tmin slows down. So this is three times the mean
 * squared distance of the window's slices from the middle, or just tmin if there is no middle. */
static double position(const Scan *scan, size_t tmin)
{
    const Window window = window_at(scan, tmin);
    const double middle = (double)window.extent / 2;
    const double far = middle - (double)tmin + 0.5, near = fmax(middle - (double)window.tmax, 0);
    return scan->correlator->mirror == MIRROR_NONE ? (double)tmin
                                                   : far * far + far * near + near * near;
}

/* How far the mass moves between two values of tmin. */
static double drift(const Scan *scan, size_t from, size_t to)
{
    return fit_at(scan, to).mass.value - fit_at(scan, from).mass.value;
}

static double distance(const Scan *scan, size_t from, size_t to)
{
    return fabs(position(scan, to) - position(scan, from));
}

/* Whether the windows after `onset` show that the mass drifts by less than half of `rate`, as when
 * two heavier states of opposite sign have made its earlier course uneven. */
static bool halts(const Scan *scan, size_t onset, size_t step, double rate)
{
    const Window window = window_at(scan, onset + step);
    if (window.tmin >= window.tmax)
        return false;
    SCOPED(fit_free) Fit later = fit_window(scan->correlator, scan->method, &window, NULL);
    return fabs(later.mass.value - fit_at(scan, onset).mass.value) + 2 * later.mass.error <
           fabs(rate) * distance(scan, onset, window.tmin) / 2;
}

/* Heavier states die out, so the mass's drift with tmin must slow down by a steady factor. That
 * factor is taken from the two steps before the onset, where the mass is precise, and the drift
 * that is still to come is the sum of a geometric series. A step is three slices, or fewer if there
 * is no room, or a quarter of the way to a late onset. */
static Finding keeps_drifting(CheckInput in)
{
    const Scan *scan = in.subject;
    const Fit *ok = first_ok(scan->windows);
    const size_t onset = find_onset(scan, ok), before = onset - earliest_tmin(scan);
    const size_t step = GSL_MAX(GSL_MIN(3, before / 2), before / 4), from = onset - step;
    const double last = step > 0 ? drift(scan, from, onset) : 0;
    if (!(fabs(last) > ok->mass.error))
        return (Finding){0};
    const double rate = last / distance(scan, from, onset);
    const double factor = rate * distance(scan, from - step, from) / drift(scan, from - step, from);
    /* A mass that turns back does not run away. */
    if (!(factor > 0))
        return (Finding){0};
    const double steps = 1 + (double)(ok->window.tmin - onset) / (double)step;
    const double to_come = factor >= 1 ? INFINITY : fabs(last) * pow(factor, steps) / (1 - factor);
    return (Finding){.is_found = to_come > MOST_DRIFT * scan->windows->average.mass.error &&
                                 !halts(scan, onset, step, rate)};
}

/* Finds that the best window has a good p only since its early slices hide a misfit on the last. */
static Finding fails_at_end(CheckInput in)
{
    const Windows *windows = ((const Scan *)in.subject)->windows;
    return (Finding){.is_found = windows->fits[windows->best].status == STATUS_NO_PLATEAU};
}

/* Finds that the model is rejected on all but one short window at the far end. */
static Finding fits_only_at_end(CheckInput in)
{
    const Windows *windows = ((const Scan *)in.subject)->windows;
    const Fit *ok = first_ok(windows);
    size_t rejected = 0, good = 0;
    for (const Fit *fit = windows->fits; fit < windows->fits + windows->count; fit++) {
        rejected += fit < ok && status_severity(fit->status) == SEVERITY_MISFIT;
        good += fit->status == STATUS_OK;
    }
    return (Finding){.is_found = rejected > 0 && good == 1 && ok->dof <= 2};
}

/* A constant that is too small to spoil p can still move the mass of a cosh by many errors. What is
 * left of a heavier state also passes for a constant, but not on a window that starts far earlier.
 */
static Finding needs_constant(CheckInput in)
{
    const Scan *scan = in.subject;
    const Fit *ok = first_ok(scan->windows);
    FitMethod rival = *scan->method;
    rival.ansatz.shape = SHAPE_COSH_CONST;
    const Window longer = window_at(scan, (earliest_tmin(scan) + ok->window.tmin) / 2);
    if (!(fit_preview(scan->correlator, &rival, &longer).p > GOOD_P))
        return (Finding){0};
    SCOPED(fit_free) Fit fit = fit_window(scan->correlator, &rival, &ok->window, NULL);
    return (Finding){
        .is_found = is_significant(quantity_difference(&fit.mass, &ok->mass, 1), in.false_alarm)};
}

/* The traits of a Scan. The mass of an oscillating model swings with tmin, and does not drift. */
enum { HAS_OK_FIT = 1, IS_ONE_COSH = 2, NO_OSCILLATION = 4 };

static const char UNSETTLED[] = "the mass does not settle as tmin grows; check the model, and --nt";

static const Check plateau_checks[] = {
    {STATUS_NO_PLATEAU, fails_at_end,
     .advice = "the model fails on the last slices alone; check the model, --nt and --tmax"},
    {STATUS_NO_PLATEAU, fits_only_at_end, .advice = UNSETTLED, .needs = HAS_OK_FIT},
    {STATUS_NO_PLATEAU, keeps_drifting, .advice = UNSETTLED, .needs = HAS_OK_FIT | NO_OSCILLATION},
    {STATUS_NO_PLATEAU, needs_constant, 3e-3, .needs = HAS_OK_FIT | IS_ONE_COSH,
     .advice = "a constant changes the mass; say --model cosh+const"},
};

Status plateau_check(const Scan *scan, Findings *findings)
{
    /* A fault of the data explains any drift, and is the status to show. */
    if (scan->correlator->status != STATUS_OK)
        return STATUS_OK;
    const Ansatz *ansatz = &scan->method->ansatz;
    const uint32_t traits =
        (first_ok(scan->windows) != NULL ? HAS_OK_FIT : 0) |
        (ansatz->shape == SHAPE_COSH && !ansatz->has_second_state ? IS_ONE_COSH : 0) |
        (ansatz->shape != SHAPE_DAMPED_CONST ? NO_OSCILLATION : 0);
    return checks_run((Checklist)CHECKLIST(plateau_checks), (Subject){scan, .traits = traits},
                      findings);
}

/* Whether the scan would give a mass with this method and this last slice. */
static bool is_cured(const Scan *scan, const FitMethod *method, size_t tmax)
{
    const size_t parameters = ansatz_parameters(&method->ansatz);
    WindowRange range = *scan->range;
    if (range.first + parameters > tmax)
        return false;
    range.last = GSL_MIN(range.last, tmax - parameters);
    range.tmax = tmax;
    SCOPED(windows_free) Windows windows = windows_fit(scan->correlator, method, &range);
    return windows.average.status == STATUS_OK;
}

/* The last slice to fit if a boundary bends the correlator, or 0. The bend falls off exponentially
 * with the distance from the boundary. Where the later half of the slices first fits well, the bend
 * is still as large as the noise, so we keep twice that distance. */
static size_t find_safe_end(const Scan *scan)
{
    const size_t boundary = scan->range->tmax + 1;
    for (size_t gap = 2; 2 * gap < boundary; gap += 1 + gap / 8) {
        const size_t tmax = boundary - gap;
        const Window half = {scan->correlator->extent, (scan->correlator->first + tmax) / 2, tmax};
        if (half.tmin < tmax && fit_preview(scan->correlator, scan->method, &half).p > GOOD_P)
            return tmax - gap;
    }
    return 0;
}

char *plateau_suggest(const Scan *scan)
{
    FitMethod method = *scan->method;
    if (method.ansatz.shape == SHAPE_COSH) {
        method.ansatz.shape = SHAPE_COSH_CONST;
        if (is_cured(scan, &method, scan->range->tmax))
            return memory_printf("it fits with a constant, as from a condensate or from a particle "
                                 "that goes round in time: say --model cosh+const");
    }
    const size_t tmax = method.ansatz.shape == SHAPE_EXP ? find_safe_end(scan) : 0;
    return is_cured(scan, &method, tmax)
               ? memory_printf("it bends near its end, as at a boundary: say --tmax %zu", tmax)
               : NULL;
}
