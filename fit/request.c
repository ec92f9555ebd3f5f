#include "fit/request.h"

#include <inttypes.h>
#include <math.h>

#include "pipeline/base/memory.h"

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

static const Observable *find_observable(const Request *request, const Dataset *dataset)
{
    return dataset->ensemble->is_runs
               ? dataset_find(dataset, correlator_name(request), estimator(request, dataset))
               : dataset->catalog.items;
}

static size_t find_extent(const Request *request, const Observable *observable)
{
    return request->extent == REQUEST_AUTOMATIC ? observable->length : (size_t)request->extent;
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
        return bad_input("%s: folded, but %s needs all %zu slices", name,
                         shape_names[request->method.ansatz.shape], extent);
    return DONE;
}

/* Whether every second column is zero or noise, beside columns that are far from that. */
static bool has_complex_pairs(const Dataset *dataset)
{
    if (dataset->ensemble->is_runs || dataset->ensemble->has_columns || dataset->width % 2 != 0 ||
        dataset->width < 6)
        return false;
    SCOPED(jackknife_free) Jackknife all = dataset_jackknife(dataset, dataset->rows / 32 + 1);
    size_t clear = 0;
    for (size_t t = 0; t < dataset->width; t += 2) {
        const Estimate real = jackknife_estimate(&all, t),
                       imaginary = jackknife_estimate(&all, t + 1);
        if (fabs(imaginary.value) > 6 * imaginary.error + 1e-6 * fabs(real.value))
            return false;
        clear += fabs(real.value) > 10 * real.error;
    }
    return clear >= 2;
}

Outcome request_check(const Request *request, const Dataset *dataset)
{
    const char *name = dataset->ensemble->name;
    const Observable *observable = find_observable(request, dataset);
    if (dataset->ensemble->is_runs && (observable == NULL || !observable->is_correlator))
        return dataset_refuse(dataset, correlator_name(request), estimator(request, dataset));
    if (!dataset->ensemble->is_runs &&
        (request->correlator != NULL || request->estimator != ESTIMATOR_NONE))
        return bad_input("%s: a text table, but --correlator and --estimator are for run files; "
                         "--tag chooses among a table's rows",
                         name);
    if (has_complex_pairs(dataset))
        return bad_input("%s: every second column is zero within errors, as in complex pairs re, "
                         "im; --columns 1::2 takes the real parts, and --columns 1: all",
                         name);
    return check_extent(request, dataset, observable->length, find_extent(request, observable));
}

/* Whether a table is the first half of a correlator of this extent, right up to its last slices. */
static bool seems_folded(const Examined *data, const Ansatz *ansatz, size_t extent)
{
    const size_t end = extent / 2, needed = ansatz_parameters(ansatz) + 1;
    if (end < needed)
        return true;
    SCOPED(correlator_free)
    Correlator folded = correlator_create(&data->all, 0, end + 1, extent, true);
    SCOPED(windows_free)
    Windows windows = windows_fit(&folded, &(FitMethod){.ansatz = *ansatz},
                                  &(WindowRange){1, end + 1 - needed, end, 24});
    const Estimate best = windows.fits[windows.best].mass;
    bool agree = windows.status == STATUS_OK;
    for (size_t i = windows.best; i < windows.count; i++)
        agree &= windows.fits[i].status != STATUS_OK ||
                 fabs(windows.fits[i].mass.value - best.value) < 3 * windows.fits[i].mass.error;
    return agree;
}

static void warn_of_folding(const Examined *data, const Ansatz *ansatz, size_t length)
{
    const char *name = data->dataset->ensemble->name;
    const double *values = jackknife_row(&data->all, data->all.count);
    bool falls = !data->dataset->ensemble->is_runs;
    for (size_t t = 0; falls && 4 * t < 3 * length; t++)
        falls = (values[t] - values[length - 1]) * (values[0] - values[length - 1]) > 0;
    if (!falls)
        warning("%s: the correlator differs between t and nt - t, which the cosh models average; "
                "--model exp2+const keeps them apart",
                name);
    else if (seems_folded(data, ansatz, 2 * length - 2) ||
             seems_folded(data, ansatz, 2 * length - 1))
        warning("%s: the correlator falls to its last slice, and levels off there; if the table is "
                "folded already, say --nt %zu (or %zu)",
                name, 2 * length - 2, 2 * length - 1);
    else
        warning("%s: the correlator falls to its last slice without levelling off, so it is "
                "neither whole nor folded: it may have no backward part, be antiperiodic, or be "
                "only the first part of its extent",
                name);
}

static void warn_of_unusable(const Dataset *dataset, const Correlator *correlator)
{
    size_t count = 0, first = 0;
    for (size_t t = 1; t < correlator->slices.width; t++)
        if (!correlator->is_usable[t] && count++ == 0)
            first = t;
    if (count > 0)
        warning("%s: fits leave out slices that have no error%s: %zu of them, first at t = %zu",
                dataset->ensemble->name, dataset->ensemble->is_runs ? " to trust" : "", count,
                first);
}

Correlator request_correlator(const Request *request, const Examined *data)
{
    const Dataset *dataset = data->dataset;
    const Observable *observable = find_observable(request, dataset);
    const size_t extent = find_extent(request, observable);
    const bool fold = ansatz_is_even(&request->method.ansatz);
    Correlator correlator = channel_create(data, observable, extent, fold);
    /* Errors that are too small would make any correlator seem uneven. */
    if (fold && observable->length == extent && correlator.status < STATUS_CORRELATED &&
        !correlator_is_even(&data->all, observable->offset, extent)) {
        warn_of_folding(data, &request->method.ansatz, extent);
        correlator.status = status_worse(correlator.status, STATUS_UNEVEN);
    }
    if (fold && observable->is_charged)
        correlator.splitting = channel_splitting(data);
    warn_of_unusable(dataset, &correlator);
    return correlator;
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
    range->most = request->most_windows;
    range->first = (size_t)first;
    range->last = (size_t)(is_automatic ? usable : request->last_tmin);
    return DONE;
}

static const char *cure(Status status)
{
    switch (status) {
    case STATUS_NO_PLATEAU:
        return ": the mass does not settle as tmin grows; check the model, and --nt";
    case STATUS_MIXED_STATES:
        return ": at this mu it mixes two states; --correlator charged --model exp2+const tells "
               "them apart";
    case STATUS_HIDDEN_STATE:
        return ": the constant stands in for a light state; try the connected correlator with "
               "--model cosh";
    default:
        return "";
    }
}

Outcome request_review(const Request *request, const Dataset *dataset, const Correlator *correlator,
                       const Windows *windows)
{
    const char *name = dataset->ensemble->name;
    const size_t samples = correlator->slices.count;
    const Fit *singular = NULL, *optimistic = NULL;
    for (const Fit *fit = windows->fits; fit < windows->fits + windows->count; fit++) {
        singular = fit->status == STATUS_SINGULAR ? fit : singular;
        optimistic = fit->status == STATUS_FEW_SAMPLES ? fit : optimistic;
    }
    if (singular != NULL)
        report(windows->status == STATUS_SINGULAR ? "" : "warning: ",
               "%s: the covariance of %zu samples is singular for the %zu points from "
               "tmin = %zu on; fit fewer points, use more samples, add --shrink 0.1, or "
               "leave out --correlated",
               name, samples, singular->dof + ansatz_parameters(&request->method.ansatz),
               singular->window.tmin);
    if (windows->status == STATUS_SINGULAR)
        return FAILED;
    if (optimistic != NULL)
        warning("%s: up to tmin = %zu, errors are too small by a fifth or more: %zu samples give a "
                "noisy covariance; fit fewer points, add --shrink 0.01, or leave out --correlated",
                name, optimistic->window.tmin, samples);
    /* A fault of the data explains any bad fit, and has had its warning. */
    if (windows->status != STATUS_OK && correlator->status == STATUS_OK)
        warning("%s: %s%sno window gives a mass that can be trusted; the best has the status %s%s",
                name, dataset->ensemble->is_runs ? correlator_name(request) : "",
                dataset->ensemble->is_runs ? ": " : "", status_name(windows->status),
                cure(windows->status));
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
