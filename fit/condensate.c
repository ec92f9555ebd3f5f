#include "fit/condensate.h"

#include <math.h>
#include <stdlib.h>

#include "fit/windows.h"
#include "pipeline/base/memory.h"

/* A background of fewer errors than this may be noise, and its root is far from normal. */
static const double SIGNAL = 3;

/* At a distance of d slices from the nearer end, fits use every (1 + d / THINNING)th slice. */
enum { THINNING = 24 };

enum { MAX_WINDOWS = 64, LAST_TMIN_WITHOUT_SOURCE = 8 };

/* The mean over the bins `first` to `end` - 1, from the way that each pulls on the whole. */
static double partial_mean(const Jackknife *slices, size_t t, size_t first, size_t end)
{
    const double whole = jackknife_row(slices, slices->count)[t];
    double pull = 0, share = 0;
    for (size_t i = first; i < end; i++) {
        pull += slices->kept[i] * (whole - jackknife_row(slices, i)[t]);
        share += 1 - slices->kept[i];
    }
    return whole + pull / share;
}

static size_t lowest_slice(const Jackknife *slices, size_t first, size_t end)
{
    size_t lowest = 0;
    double least = INFINITY;
    for (size_t t = 0; t < slices->width; t++) {
        const double mean = partial_mean(slices, t, first, end);
        if (mean < least) {
            least = mean;
            lowest = t;
        }
    }
    return lowest;
}

Background condensate_minimum(const Correlator *correlator)
{
    const Jackknife *slices = &correlator->slices;
    const size_t extent = correlator->extent, count = slices->count, half = count / 2;
    if (correlator->is_folded)
        return (Background){
            correlator->estimates[extent / 2], "ok", {extent, extent / 2, extent / 2}};

    const size_t first = lowest_slice(slices, half, count), second = lowest_slice(slices, 0, half);
    double share = 0;
    for (size_t i = 0; i < half; i++)
        share += 1 - slices->kept[i];
    const double value = share * partial_mean(slices, first, 0, half) +
                         (1 - share) * partial_mean(slices, second, half, count);
    SCOPED(jackknife_free) Jackknife minima = jackknife_derive(slices, 1);
    minima.values[count] = value;
    for (size_t i = 0; i < count; i++) {
        const size_t t = i < half ? first : second;
        minima.values[i] = value + jackknife_row(slices, i)[t] - jackknife_row(slices, count)[t];
    }
    const Estimate minimum = jackknife_estimate(&minima, 0);
    return (Background){
        minimum, "ok", {extent, first < second ? first : second, first < second ? second : first}};
}

/* Far from the ends, neighbouring slices say much the same, and only cost time. */
static bool *thin_slices(const Correlator *correlator)
{
    bool *is_usable = memory_allocate(correlator->extent, sizeof(bool));
    for (size_t t = 1; 2 * t <= correlator->extent; t += 1 + t / THINNING)
        is_usable[t] = is_usable[correlator->extent - t] = true;
    for (size_t t = 0; t < correlator->slices.width; t++)
        is_usable[t] &= correlator->is_usable[t];
    return is_usable;
}

static int compare_fits(const void *first, const void *second)
{
    return window_prefers(second, first) - window_prefers(first, second);
}

/* Windows whose tmin grows by half each time, up to `last` and a third of the extent. The best
 * comes first. */
static size_t rank_windows(const Correlator *correlator, const FitMethod *method, size_t last,
                           Fit fits[MAX_WINDOWS])
{
    const size_t extent = correlator->extent;
    const WindowRange range = {.tmax = correlator->is_folded ? extent / 2 : 0};
    size_t count = 0;
    for (size_t tmin = 1; tmin <= last && 3 * tmin <= extent; tmin += (tmin + 1) / 2) {
        const Window window = window_from(&range, extent, tmin);
        fits[count] = fit_preview(correlator, method, &window);
        count += fits[count].dof > 0;
    }
    qsort(fits, count, sizeof *fits, compare_fits);
    return count;
}

Background condensate_fit(const Correlator *correlator, bool has_source)
{
    Correlator thinned = *correlator;
    thinned.is_usable = thin_slices(correlator);
    const FitMethod method = {.ansatz.shape =
                                  correlator->is_folded ? SHAPE_COSH_CONST : SHAPE_EXP2_CONST};
    const size_t last = has_source ? correlator->extent : LAST_TMIN_WITHOUT_SOURCE;
    Fit previews[MAX_WINDOWS];
    const size_t count = rank_windows(&thinned, &method, last, previews);
    Background background = {.estimate = {NAN, NAN},
                             .status = fit_status_names[count > 0 ? FIT_UNSTABLE : FIT_FEW_POINTS]};
    for (size_t i = 0; i < count && isnan(background.estimate.error); i++) {
        const Fit fit = fit_window(&thinned, &method, &previews[i].window, NULL);
        const FitStatus status = fit.p >= FIT_LEAST_P ? FIT_OK : FIT_POOR;
        if (fit.constant.error > 0)
            background = (Background){fit.constant, fit_status_names[status], fit.window};
    }
    free(thinned.is_usable);
    return background;
}

Background condensate_root(Background background, double factor)
{
    if (isnan(background.estimate.value))
        return background;
    const double square = background.estimate.value / factor;
    const double error = background.estimate.error / factor, root = sqrt(fmax(square, 0));
    if (error > 0 && square > SIGNAL * error) {
        background.estimate = (Estimate){root, error / (2 * root)};
    } else {
        background.estimate = (Estimate){root, error > 0 ? sqrt(root * root + error) - root : NAN};
        background.status = square < -SIGNAL * error ? "negative" : "no_signal";
    }
    return background;
}
