#include "fit/mass/windows.h"

#include <stdlib.h>

#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"

/* A window whose mass has over this many times the best window's error gets no weight. Variances
 * often grow faster with tmin than weights fall, so the noisiest windows would set the error. The
 * factor is a judgement; tests/fit/mass.bats tests the coverage of the average. */
static const double NOISIEST = 10;

Window window_from(const WindowRange *range, size_t extent, size_t tmin)
{
    const size_t mirrored = extent - (tmin > 0 ? tmin : 1);
    return (Window){extent, tmin, range->tmax > 0 ? range->tmax : mirrored};
}

/* Akaike's criterion, up to a constant, for a fit that is not poor. A p-value above 0.999 is luck,
 * and counts as 0.999. */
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

static Finding average_is_noisy(CheckInput in)
{
    const Fit *average = in.subject;
    return (Finding){.is_found =
                         average->mass.error > NOISY_SHARE * average->mass.value ||
                         average->wavenumber.error > NOISY_SHARE * average->wavenumber.value};
}

static const Check average_checks[] = {{.status = STATUS_NOISY, average_is_noisy}};

/* A model that clearly fails on a short window fails on every window that contains it, even if the
 * further slices hide that in chi2. */
static void reject_containing(Windows *windows)
{
    bool is_rejected = false;
    for (Fit *fit = windows->fits + windows->count; fit-- > windows->fits;) {
        if (is_rejected)
            fit->status = status_worse(fit->status, STATUS_NO_PLATEAU);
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

/* The weight of a window in the average of one result, which is 0 if it lacks that result. */
static double weight_of(const Windows *windows, size_t window, FitResult result)
{
    return isfinite(windows->fits[window].results[result].error) ? windows->weights[window] : 0;
}

static void average_sample(void *context, Sample sample, double *values)
{
    const Windows *windows = context;
    for (FitResult result = 0; result < RESULT_COUNT; result++) {
        double total = 0, sum = 0;
        for (size_t i = 0; i < windows->count; i++) {
            const double weight = weight_of(windows, i, result);
            total += weight;
            sum += weight > 0 ? weight * quantity_at(&windows->fits[i].results[result], sample) : 0;
        }
        values[result] = total < 0.5 ? NAN : sum / total;
    }
}

/* As in Jay and Neil, the statistical variance is the weighted mean of the windows' variances, and
 * the systematic one is the weighted variance of their values. */
static void set_errors(const Windows *windows, FitResult result, Quantities *averages)
{
    const double value = averages->items[result].value;
    double total = 0, statistical = 0, systematic = 0;
    for (size_t i = 0; i < windows->count; i++)
        total += weight_of(windows, i, result);
    for (size_t i = 0; i < windows->count; i++) {
        const Quantity *own = &windows->fits[i].results[result];
        const double root = sqrt(weight_of(windows, i, result) / total);
        statistical = root > 0 ? hypot(statistical, root * own->error) : statistical;
        systematic = root > 0 ? hypot(systematic, root * (own->value - value)) : systematic;
    }
    quantities_rescale(averages, result, value, isnan(value) ? NAN : statistical,
                       isnan(value) ? NAN : systematic);
}

static Fit average_of(Windows *windows, const Binning *binning)
{
    Fit average = windows->fits[windows->best];
    average.samples = quantities_sample(binning, RESULT_COUNT, average_sample, windows);
    for (FitResult result = 0; result < RESULT_COUNT; result++) {
        set_errors(windows, result, &average.samples);
        average.results[result] = average.samples.items[result];
    }
    fit_mark(&average,
             checks_run((Checklist)CHECKLIST(average_checks), (Subject){.data = &average}, NULL));
    return average;
}

/* A slow mode or a long tail may show only in a mass. The windows share most of their data, so what
 * the average's samples show holds for all of them. */
static void check_samples(Windows *windows)
{
    for (FitResult rate = 0; rate <= RESULT_WAVENUMBER && windows->average.status == STATUS_OK;
         rate++) {
        Quantity *average = &windows->average.results[rate];
        quantity_check(average, IS_DERIVED, NULL, NULL, &windows->findings);
        windows->status = status_worse(windows->status, average->status);
        for (size_t i = 0; i < windows->count; i++)
            fit_mark(&windows->fits[i], average->status);
        fit_mark(&windows->average, average->status);
    }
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
        windows.fits[i] = fit_window(correlator, method, &window, &windows.findings);
    }
    reject_containing(&windows);
    weigh(&windows);
    windows.average = average_of(&windows, &correlator->slices.binning);
    const Status shared =
        plateau_check(&(Scan){correlator, method, range, &windows}, &windows.findings);
    windows.status = status_worse(windows.fits[windows.best].status, shared);
    for (size_t i = 0; i < count; i++)
        fit_mark(&windows.fits[i], status_worse(shared, correlator->status));
    fit_mark(&windows.average, status_worse(shared, correlator->status));
    check_samples(&windows);
    return windows;
}

void windows_free(Windows *windows)
{
    for (size_t i = 0; i < windows->count; i++)
        fit_free(&windows->fits[i]);
    fit_free(&windows->average);
    findings_free(&windows->findings);
    free(windows->fits);
    free(windows->weights);
}
