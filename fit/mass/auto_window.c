#include "fit/mass/auto_window.h"

#include <math.h>
#include <stdlib.h>

#include "fit/mass/windows.h"
#include "pipeline/base/memory.h"

/* At d slices from the nearer end, fits use every (1 + d / THINNING)th slice: a judgement that
 * trades precision for time. */
enum { THINNING = 24, MAX_WINDOWS = 64 };

/* Chooses the slices to fit. Far from the ends, neighbours say much the same and only cost time. */
static bool *thin_slices(const Correlator *correlator)
{
    bool *is_usable = memory_allocate(correlator->extent, sizeof(bool));
    for (size_t t = 1; 2 * t <= correlator->extent; t += 1 + t / THINNING)
        is_usable[t] = is_usable[correlator->extent - t] = true;
    for (size_t t = 0; t < correlator->slices.count; t++)
        is_usable[t] &= correlator->is_usable[t];
    return is_usable;
}

static int compare_fits(const void *first, const void *second)
{
    return window_prefers(second, first) - window_prefers(first, second);
}

/* Makes quick fits, raising tmin by half each time up to nt / 3, and sorts them best first. Returns
 * their number, which stays far below MAX_WINDOWS. */
static size_t rank_windows(const Correlator *correlator, AutoWindow search, Fit fits[MAX_WINDOWS])
{
    const size_t extent = correlator->extent;
    const WindowRange range = {.tmax = correlator->is_folded ? extent / 2 : 0};
    size_t count = 0;
    for (size_t tmin = search.first_tmin; tmin <= search.last_tmin && 3 * tmin <= extent;
         tmin += (tmin + 1) / 2) {
        const Window window = window_from(&range, extent, tmin);
        fits[count] = fit_preview(correlator, &(FitMethod){.ansatz.shape = search.shape}, &window);
        count += fits[count].dof > 0;
    }
    qsort(fits, count, sizeof *fits, compare_fits);
    return count;
}

Fit auto_window_fit(const Correlator *correlator, AutoWindow search)
{
    OWNED bool *is_usable = thin_slices(correlator);
    Correlator thinned = *correlator;
    thinned.is_usable = is_usable;
    const FitMethod method = {.ansatz.shape = search.shape};
    Fit previews[MAX_WINDOWS];
    const size_t count = rank_windows(&thinned, search, previews);
    for (size_t i = 0; i < count; i++) {
        Fit fit = fit_window(&thinned, &method, &previews[i].window, NULL);
        if (fit.constant.error > 0)
            return fit;
        fit_free(&fit);
    }
    return fit_failure(count > 0 ? STATUS_UNSTABLE : STATUS_FEW_POINTS);
}

bool auto_window_decays(const Correlator *correlator, size_t tmin)
{
    OWNED bool *is_usable = thin_slices(correlator);
    Correlator thinned = *correlator;
    thinned.is_usable = is_usable;
    Fit previews[MAX_WINDOWS];
    const size_t count =
        rank_windows(&thinned, (AutoWindow){SHAPE_COSH, 1, correlator->extent}, previews);
    for (const Fit *fit = previews; fit < previews + count; fit++)
        if (fit->window.tmin >= tmin && fit->p >= FIT_LEAST_P &&
            correlator->slices.items[fit->window.tmin].value >
                2 * correlator->slices.items[fit->window.tmax].value)
            return true;
    return false;
}
