#include "fit/request.h"

#include <inttypes.h>

#include "pipeline/base/memory.h"

/* A correlated fit's error is too small by about the share dof / samples, since its weights have
 * been tuned to the same noise that the jackknife sees. */
enum { SAMPLES_PER_DOF = 5 };

static const char *correlator_name(const Request *request)
{
    return request->correlator != NULL ? request->correlator : "radial";
}

/* The improved one, unless the correlator has only that of closed configurations. */
static Estimator estimator(const Request *request, const Dataset *dataset)
{
    if (request->estimator != ESTIMATOR_NONE)
        return request->estimator;
    const Observable *closed = dataset_find(dataset, correlator_name(request), ESTIMATOR_CLOSED);
    return closed != NULL && closed->is_correlator ? ESTIMATOR_CLOSED : ESTIMATOR_IMPROVED;
}

static Outcome find_observable(const Request *request, const Dataset *dataset,
                               const Observable **observable)
{
    *observable = dataset->catalog.items;
    if (dataset->ensemble->is_runs) {
        *observable = dataset_find(dataset, correlator_name(request), estimator(request, dataset));
        if (*observable == NULL || !(*observable)->is_correlator)
            return dataset_refuse(dataset, correlator_name(request), estimator(request, dataset));
    } else if (request->correlator != NULL || request->estimator != ESTIMATOR_NONE) {
        return bad_input("%s: a text table, but --correlator and --estimator are for run files; "
                         "--tag chooses among a table's rows",
                         dataset->ensemble->name);
    }
    return DONE;
}

static Outcome check_extent(const Request *request, const Dataset *dataset, size_t length,
                            size_t extent)
{
    const char *name = dataset->ensemble->name;
    if (length == extent)
        return DONE;
    if (dataset->ensemble->is_runs)
        return bad_input("%s: --nt is %zu, but the correlator has %zu slices", name, extent,
                         length);
    if (length != extent / 2 + 1)
        return bad_input("%s: %zu columns, but --nt %zu needs %zu, or %zu if folded", name, length,
                         extent, extent, extent / 2 + 1);
    if (!ansatz_is_even(&request->method.ansatz))
        return bad_input("%s: folded, but exp2+const needs all %zu slices", name, extent);
    return DONE;
}

static void warn_of_folding(const Dataset *dataset, size_t extent)
{
    const char *name = dataset->ensemble->name;
    warning("%s: the correlator differs between t and nt - t, which the cosh models average; "
            "--model exp2+const keeps them apart",
            name);
    if (!dataset->ensemble->is_runs)
        warning("%s: if the table is folded already, say --nt %zu (or %zu)", name, 2 * extent - 2,
                2 * extent - 1);
}

static void warn_of_unusable(const Dataset *dataset, const Correlator *correlator)
{
    size_t count = 0, first = 0;
    for (size_t t = 1; t < correlator->slices.width; t++)
        if (!correlator->is_usable[t] && count++ == 0)
            first = t;
    if (count > 0)
        warning("%s: fits leave out slices that have no error: %zu of them, first at t = %zu",
                dataset->ensemble->name, count, first);
}

Outcome request_correlator(const Request *request, const Dataset *dataset, Correlator *correlator)
{
    const Observable *observable = NULL;
    TRY(find_observable(request, dataset, &observable));
    const size_t length = observable->length;
    const size_t extent = request->extent == REQUEST_AUTOMATIC ? length : (size_t)request->extent;
    TRY(check_extent(request, dataset, length, extent));
    TRY(dataset_check_bin(dataset, request->bin));

    const bool fold = ansatz_is_even(&request->method.ansatz);
    SCOPED(jackknife_free) Jackknife all = dataset_jackknife(dataset, request->bin);
    *correlator = correlator_create(&all, observable->offset, length, extent, fold);
    if (fold && length == extent && !correlator_is_even(&all, observable->offset, extent))
        warn_of_folding(dataset, extent);
    warn_of_unusable(dataset, correlator);
    return DONE;
}

/* The last tmin whose window has at least so many slices, which may be negative. */
static int64_t last_start(const WindowRange *range, size_t extent, size_t slices)
{
    if (range->tmax > 0)
        return (int64_t)range->tmax + 1 - (int64_t)slices;
    return ((int64_t)extent + 1 - (int64_t)slices) / 2;
}

Outcome request_range(const Request *request, const Dataset *dataset, const Correlator *correlator,
                      WindowRange *range)
{
    const char *name = dataset->ensemble->name;
    const Ansatz *ansatz = &request->method.ansatz;
    const size_t extent = correlator->extent, end = correlator->slices.width - 1;
    if (request->tmax > (int64_t)end)
        return bad_input("%s: --tmax is %" PRId64 ", but the %scorrelator ends at t = %zu", name,
                         request->tmax, correlator->is_folded ? "folded " : "", end);
    range->tmax = correlator->is_folded ? end : 0;
    if (request->tmax != REQUEST_AUTOMATIC)
        range->tmax = (size_t)request->tmax;

    const size_t needed = ansatz_parameters(ansatz) + 1;
    const bool is_automatic = request->first_tmin == REQUEST_AUTOMATIC;
    const int64_t usable = last_start(range, extent, needed);
    const int64_t first = is_automatic ? usable > 0 : request->first_tmin;
    if (first > usable || needed > end + 1)
        return bad_input("%s: %s needs %zu slices, and there are fewer from tmin = %" PRId64
                         " on, with nt = %zu",
                         name, shape_names[ansatz->shape], needed, first, extent);
    if (request->last_tmin > last_start(range, extent, 1))
        return bad_input("%s: --tmin goes up to %" PRId64 ", but the last usable one is %" PRId64,
                         name, request->last_tmin, usable);
    range->first = (size_t)first;
    range->last = (size_t)(is_automatic ? usable : request->last_tmin);
    return DONE;
}

Outcome request_review(const Dataset *dataset, const Correlator *correlator,
                       const FitMethod *method, const Windows *windows)
{
    const char *name = dataset->ensemble->name;
    const size_t samples = correlator->slices.count;
    const Fit *singular = NULL, *optimistic = NULL, *best = &windows->fits[windows->best];
    for (const Fit *fit = windows->fits; fit < windows->fits + windows->count; fit++) {
        if (fit->status == FIT_SINGULAR)
            singular = fit;
        else if (method->is_correlated && method->shrinkage == 0 &&
                 SAMPLES_PER_DOF * fit->dof > samples)
            optimistic = fit;
    }
    if (singular != NULL)
        report(best->status == FIT_SINGULAR ? "" : "warning: ",
               "%s: the covariance of %zu samples is singular for the %zu points from "
               "tmin = %zu on; fit fewer points, use more samples, add --shrink 0.1, or "
               "leave out --correlated",
               name, samples, singular->dof + ansatz_parameters(&method->ansatz),
               singular->window.tmin);
    if (best->status == FIT_SINGULAR)
        return FAILED;
    if (optimistic != NULL)
        warning("%s: up to tmin = %zu, errors are too small by a fifth or more: %zu samples give a "
                "noisy covariance; fit fewer points, add --shrink 0.01, or leave out --correlated",
                name, optimistic->window.tmin, samples);
    if (best->status != FIT_OK)
        warning("%s: no window gives a mass that can be trusted; the best has the status %s", name,
                fit_status_names[best->status]);
    return DONE;
}

void request_describe(const Request *request, const Dataset *dataset, const Correlator *correlator,
                      Table *table)
{
    const FitMethod *method = &request->method;
    if (dataset->ensemble->is_runs)
        table_note(table, "correlator: %s %s", correlator_name(request),
                   estimator_names[estimator(request, dataset)]);
    table_note(table, "fit: model=%s states=%d extent=%zu %s%s", shape_names[method->ansatz.shape],
               1 + method->ansatz.has_second_state, correlator->extent,
               method->is_correlated ? "correlated shrink=" : "uncorrelated",
               method->is_correlated ? real_text(method->shrinkage).text : "");
}
