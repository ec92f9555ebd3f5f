#include "fit/mass/windows.h"

#include <math.h>
#include <stdlib.h>

#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"

/* A window whose error is more than this many times the best one's gets no weight. Variances often
 * grow faster with tmin than weights fall, and the windows that say least would set the error. */
static const double NOISIEST = 10;

Window window_from(const WindowRange *range, size_t extent, size_t tmin)
{
    const size_t mirrored = extent - (tmin > 0 ? tmin : 1);
    return (Window){extent, tmin, range->tmax > 0 ? range->tmax : mirrored};
}

/* Up to a constant, for a fit that is not poor. A p-value near 1 is luck, and earns no more. */
static double criterion(const Fit *fit)
{
    const double dof = (double)fit->dof;
    return chi2_with_p(fmin(fit->p, 1 - FIT_LEAST_P), dof) - 2 * dof;
}

bool window_prefers(const Fit *first, const Fit *second)
{
    if (first->p >= FIT_LEAST_P && second->p >= FIT_LEAST_P)
        return criterion(first) < criterion(second);
    if (isnan(first->p) || isnan(second->p))
        return !isnan(first->p);
    /* Where both p-values underflow, the shorter window is the safer. */
    return first->p > second->p || (first->p == second->p && first->dof < second->dof);
}

/* The windows that fit must be more than a stump at the far end. And since heavier states die out,
 * the mass must settle as tmin grows: one that moves ever faster shows a wrong model, which a short
 * and noisy window merely fails to reject. */
static bool has_plateau(const Windows *windows)
{
    const Fit *rejected = NULL, *last = NULL;
    size_t good = 0, most_dof = 0;
    for (const Fit *fit = windows->fits; fit < windows->fits + windows->count; fit++) {
        if (fit->status == STATUS_OK) {
            last = fit;
            good++;
            most_dof = fit->dof > most_dof ? fit->dof : most_dof;
        } else if (good == 0 && rejected == NULL && status_gravity(fit->status) == GRAVITY_MISFIT) {
            rejected = fit;
        }
    }
    if (last == NULL)
        return true;
    /* Where no window is rejected, it takes more to raise a doubt. */
    const Fit *first = rejected != NULL ? rejected : windows->fits;
    const double middle = first[(last - first) / 2].mass.value;
    const double early = middle - first->mass.value, late = last->mass.value - middle;
    const double error = last->mass.error * (rejected != NULL ? 1 : 1.3);
    const bool runs_away =
        fabs(late) > fabs(early) && fabs(late) > 2 * error && fabs(early + late) > 3 * error;
    return !runs_away && (rejected == NULL || good > 1 || most_dof > 2);
}

/* A model that fails on a part of a window fails on the whole, even if the rest hides that. */
static void reject_containing(Windows *windows)
{
    bool is_rejected = false;
    for (Fit *fit = windows->fits + windows->count; fit-- > windows->fits;) {
        if (is_rejected)
            fit->status = status_worse(fit->status, STATUS_POOR_FIT);
        is_rejected |= fit->status == STATUS_POOR_FIT && fit->p < FIT_LEAST_P / 10;
    }
}

static void weigh(Windows *windows)
{
    const Fit *best = windows->fits;
    for (const Fit *fit = windows->fits; fit < windows->fits + windows->count; fit++)
        if (fit->status == best->status ? window_prefers(fit, best)
                                        : status_worse(fit->status, best->status) == best->status)
            best = fit;
    windows->best = (size_t)(best - windows->fits);
    windows->weights[windows->best] = 1;
    double total = 0;
    for (size_t i = 0; i < windows->count; i++) {
        const Fit *fit = &windows->fits[i];
        if (fit->status == STATUS_OK && fit->mass.error <= NOISIEST * best->mass.error)
            windows->weights[i] = exp((criterion(best) - criterion(fit)) / 2);
        total += windows->weights[i];
    }
    for (size_t i = 0; i < windows->count; i++)
        windows->weights[i] /= total;
}

Windows windows_fit(const Correlator *correlator, const FitMethod *method, const WindowRange *range)
{
    const size_t all = range->last - range->first + 1;
    const size_t count = range->most > 0 && range->most < all ? range->most : all;
    Windows windows = {.count = count,
                       .fits = memory_allocate(count, sizeof(Fit)),
                       .weights = memory_allocate(count, sizeof(double))};
    for (size_t i = 0; i < count; i++) {
        const double left_out =
            (double)(all - count) * pow((double)i / fmax(1, (double)count - 1), 4);
        const Window window =
            window_from(range, correlator->extent, range->first + i + (size_t)left_out);
        windows.fits[i] = fit_window(correlator, method, &window, NULL);
    }
    reject_containing(&windows);
    weigh(&windows);
    const Status shared = has_plateau(&windows) ? STATUS_OK : STATUS_NO_PLATEAU;
    windows.status = status_worse(windows.fits[windows.best].status, shared);
    for (size_t i = 0; i < count; i++)
        windows.fits[i].status =
            status_worse(windows.fits[i].status, status_worse(shared, correlator->status));
    return windows;
}

void windows_free(Windows *windows)
{
    free(windows->fits);
    free(windows->weights);
}

Average windows_average(const Windows *windows, Quantity quantity)
{
    double total = 0, sum = 0;
    for (size_t i = 0; i < windows->count; i++) {
        const Estimate estimate = windows->fits[i].quantities[quantity];
        if (isfinite(estimate.error)) {
            total += windows->weights[i];
            sum += windows->weights[i] * estimate.value;
        }
    }
    if (total < 0.5)
        return (Average){{NAN, NAN}, NAN, NAN};
    Average average = {.estimate.value = sum / total};
    for (size_t i = 0; i < windows->count; i++) {
        const Estimate estimate = windows->fits[i].quantities[quantity];
        if (!isfinite(estimate.error))
            continue;
        const double root = sqrt(windows->weights[i] / total);
        const double distance = estimate.value - average.estimate.value;
        average.statistical_error = hypot(average.statistical_error, root * estimate.error);
        average.window_error = hypot(average.window_error, root * distance);
    }
    average.estimate.error = hypot(average.statistical_error, average.window_error);
    return average;
}

Fit windows_summary(const Windows *windows)
{
    Fit fit = windows->fits[windows->best];
    for (Quantity quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        fit.quantities[quantity] = windows_average(windows, quantity).estimate;
    if (fit.mass.error > FIT_NOISY * fit.mass.value ||
        fit.wavenumber.error > FIT_NOISY * fit.wavenumber.value)
        fit.status = status_worse(fit.status, STATUS_NOISY);
    return fit;
}

Jackknife windows_samples(const Windows *windows, const Correlator *correlator,
                          const FitMethod *method)
{
    const Jackknife all = jackknife_derive(&correlator->slices, QUANTITY_COUNT);
    for (size_t i = 0; i < windows->count; i++) {
        if (windows->weights[i] == 0)
            continue;
        SCOPED(jackknife_free) Jackknife own = {0};
        const Fit fit = fit_window(correlator, method, &windows->fits[i].window, &own);
        for (Quantity quantity = 0; quantity < QUANTITY_COUNT; quantity++)
            for (size_t row = 0; isfinite(fit.quantities[quantity].error) && row < all.count; row++)
                jackknife_row(&all, row)[quantity] +=
                    windows->weights[i] *
                    (jackknife_row(&own, row)[quantity] - fit.quantities[quantity].value);
    }
    for (Quantity quantity = 0; quantity < QUANTITY_COUNT; quantity++) {
        const Estimate average = windows_average(windows, quantity).estimate;
        const double error = jackknife_estimate(&all, quantity).error;
        for (double *value = all.values + quantity;
             value <= jackknife_row(&all, all.count) + quantity; value += all.width)
            *value = average.value + (error > 0 ? *value / error * average.error : 0);
    }
    return all;
}
