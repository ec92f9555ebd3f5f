#include "fit/mass/symmetry.h"

#include <math.h>
#include <string.h>

#include <gsl/gsl_statistics.h>

#include "fit/mass/windows.h"
#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"
#include "pipeline/import/column.h"

/* The relative difference that rounding can explain in a table printed to six digits. */
static const double LAST_DIGITS = 1e-5;

enum { FEWEST_PAIRS = 2, FURTHEST_SHIFT = 256, TRIAL_WINDOWS = 24 };

/* By how many errors C(t) and C(extent - t) may differ, given that extent / 2 pairs are tested. */
static double find_limit(const Span *span, size_t extent)
{
    return significant_errors(span->slices->binning.samples, FALSE_SIGNAL / ((double)extent / 2));
}

static bool differ(const Span *span, size_t t, size_t image, double sign, double limit)
{
    const Quantity difference = quantity_difference(span_at(span, t), span_at(span, image), sign);
    /* The scale of rounding errors. An odd correlator is 0 in the middle, so use its neighbour. */
    const double size = fabs(span_at(span, t - (t == image))->value);
    return fabs(difference.value) > limit * difference.error + LAST_DIGITS * size;
}

static bool is_broken(const Span *span, size_t extent, double sign)
{
    const size_t last = span_last(span), first = span->first > 0 ? span->first : 1;
    const double limit = find_limit(span, extent);
    for (size_t t = extent > last + first ? extent - last : first; 2 * t <= extent; t++)
        if ((2 * t < extent || (sign < 0 && t > span->first)) &&
            differ(span, t, extent - t, sign, limit))
            return true;
    return false;
}

Symmetry symmetry_test(const Span *span, size_t extent, Mirror mirror)
{
    if (is_broken(span, extent, mirror_sign(mirror)))
        return SYMMETRY_BROKEN;
    return is_broken(span, extent, -mirror_sign(mirror)) ? SYMMETRY_HOLDS : SYMMETRY_UNTESTED;
}

/* Whether the correlator, taken as periodic, is even about the slice `middle`. */
static bool is_even_about(const Span *span, size_t middle, double limit)
{
    const size_t length = span->length;
    for (size_t t = 1; 2 * t < length; t++)
        if (differ(span, (middle + t) % length, (middle + length - t) % length, 1, limit))
            return false;
    return true;
}

/* Locates the source by the peak, measured from the median since a background may have either sign.
 * A peak within two slices of t = 0 may be a contact term or part of a sinh, so it counts only if
 * the correlator is even about it. */
size_t symmetry_origin(const Span *span)
{
    if (span->first > 0)
        return 0;
    const size_t length = span->length;
    OWNED double *values = memory_allocate(length, sizeof *values);
    for (size_t t = 0; t < length; t++)
        values[t] = span->slices[t].value;
    OWNED double *sorted =
        memcpy(memory_allocate(length, sizeof *sorted), values, length * sizeof *sorted);
    const double median = gsl_stats_median(sorted, 1, length), limit = find_limit(span, length);
    const size_t peak = column_peak((Column){values, 1, length}, median);
    if (peak == 0 || !differ(span, peak, 0, 1, limit))
        return 0;
    const double height = fabs(values[peak] - median), start = fabs(values[0] - median),
                 end = fabs(values[length - 1] - median);
    const bool stands_alone =
        peak > PEAK_TOLERANCE && peak + PEAK_TOLERANCE < length && height > 2 * fmax(start, end);
    return stands_alone || (is_even_about(span, peak, limit) && !is_even_about(span, 0, limit))
               ? peak
               : 0;
}

/* Fits `shape` on many ranges of t, and returns the best fit without its jackknife samples. Its
 * status is ok only if fits with a larger tmin agree with its mass. */
static Fit try_shape(const Span *span, Shape shape, size_t extent)
{
    const FitMethod method = {.ansatz.shape = shape};
    SCOPED(correlator_free)
    Correlator correlator = correlator_create(span, extent, shape_mirror(shape));
    const size_t end = correlator_end(&correlator), needed = ansatz_parameters(&method.ansatz) + 1;
    const size_t first = correlator.first > 0 ? correlator.first : 1;
    if (end + 1 < first + needed)
        return fit_failure(STATUS_FEW_POINTS);
    SCOPED(windows_free)
    Windows windows = windows_fit(&correlator, &method,
                                  &(WindowRange){first, end + 1 - needed, end, TRIAL_WINDOWS});
    Fit best = windows.fits[windows.best];
    for (const Fit *fit = windows.fits + windows.best; fit < windows.fits + windows.count; fit++)
        if (fit->status == STATUS_OK &&
            !(fabs(fit->mass.value - best.mass.value) < 3 * fit->mass.error))
            best.status = STATUS_NO_PLATEAU;
    best.samples = (Quantities){0};
    for (FitResult result = 0; result < RESULT_COUNT; result++)
        best.results[result] = quantity_detach(best.results[result]);
    return best;
}

/* Whether the correlator clearly rises again after extent / 2. A noisy tail looks even about any
 * slice, but it does not rise. */
static bool rises_beyond(const Span *span, size_t extent)
{
    const size_t image = extent - (span->first > 0 ? span->first : 1), middle = extent / 2;
    const size_t far = image < span_last(span) ? image : span_last(span);
    return fabs(span_at(span, far)->value) > fabs(span_at(span, middle)->value) &&
           differ(span, far, middle, 1, find_limit(span, extent));
}

/* Tries first the values of nt for which the data have the most pairs C(t), C(nt - t). */
Suggestion symmetry_find(const Span *span)
{
    const size_t first = span->first, last = span_last(span), center = first + last;
    for (size_t step = 0; step < 2 * span->length && step <= 2 * FURTHEST_SHIFT; step++) {
        const size_t distance = (step + 1) / 2,
                     extent = step % 2 ? center + distance : center - distance;
        if (distance + 2 * FEWEST_PAIRS > last - first || extent < last + (first == 0) ||
            !rises_beyond(span, extent))
            continue;
        for (Mirror mirror = MIRROR_EVEN; mirror <= MIRROR_ODD; mirror++) {
            const Shape shape = mirror == MIRROR_EVEN ? SHAPE_COSH : SHAPE_SINH;
            if (symmetry_test(span, extent, mirror) == SYMMETRY_HOLDS)
                return (Suggestion){true, true, shape, extent,
                                    try_shape(span, shape, extent).mass.value};
        }
    }
    return (Suggestion){.mass = NAN};
}

static bool rises_again(const Span *span)
{
    const Quantity *slices = span->slices;
    const double end = slices[span->length - 1].value;
    size_t t = 0;
    while (4 * t < 3 * span->length && (slices[t].value - end) * (slices[0].value - end) > 0)
        t++;
    return 4 * t < 3 * span->length;
}

/* Whether `fit` is clearly better than `leader`, the best so far. Where late slices are noise all
 * models fit alike, and the simplest, which is tried first, should win. */
static bool outdoes(const Fit *fit, const Fit *leader)
{
    return window_prefers(fit, leader) &&
           (fit->window.tmin < leader->window.tmin || fit->p > 3 * leader->p ||
            fabs(fit->mass.value - leader->mass.value) > fit->mass.error);
}

Suggestion symmetry_suggest(const Span *span, size_t extent, bool has_constant)
{
    Suggestion best = symmetry_find(span);
    const size_t last = span_last(span);
    if (best.is_found)
        return best;
    const Shape even = has_constant ? SHAPE_COSH_CONST : SHAPE_COSH;
    /* The models to try, with the user's extent or one whose middle is at or just past the last
     * slice. */
    const Suggestion trials[] = {{.shape = SHAPE_EXP, .extent = last + 1},
                                 {.shape = SHAPE_COSH, .extent = extent},
                                 {.shape = SHAPE_SINH, .extent = extent},
                                 {.shape = SHAPE_COSH, .extent = 2 * last},
                                 {.shape = even, .extent = 2 * last},
                                 {.shape = SHAPE_SINH, .extent = 2 * last},
                                 {.shape = SHAPE_COSH, .extent = 2 * last + 2},
                                 {.shape = SHAPE_SINH, .extent = 2 * last + 2},
                                 {.shape = even, .extent = 2 * last + 1}};
    Fit leader = {.status = STATUS_UNDEFINED};
    for (const Suggestion *trial = trials; trial < trials + sizeof trials / sizeof *trials;
         trial++) {
        if (trial->extent <= last ||
            (trial->extent % 2 == 1 && best.is_found && trial->extent != extent) ||
            (trial->shape != SHAPE_EXP &&
             symmetry_test(span, trial->extent, shape_mirror(trial->shape)) == SYMMETRY_BROKEN))
            continue;
        const Fit fit = try_shape(span, trial->shape, trial->extent);
        if (fit.status == STATUS_OK && (!best.is_found || outdoes(&fit, &leader))) {
            leader = fit;
            best = (Suggestion){true, false, trial->shape,
                                trial->shape == SHAPE_EXP ? 0 : trial->extent, fit.mass.value};
        }
    }
    if (rises_again(span) && is_broken(span, last + 1, 1) &&
        (!best.is_found || leader.dof < span->length / 2))
        return (Suggestion){true, false, SHAPE_EXP2_CONST, 0, NAN};
    return best;
}
