#include "fit/mass/request.h"

#include <inttypes.h>

#include "fit/mass/shape_checks.h"
#include "pipeline/base/memory.h"

/* A fitted constant within this many errors of 0 prompts the advice to fit without it. */
static const double NO_CONSTANT = 2;

static Outcome resolve_extent(Request *request, const Dataset *dataset)
{
    const char *name = dataset->ensemble->name;
    const Shape shape = request->method.ansatz.shape;
    const size_t length = request->observable->length;
    const size_t first = (size_t)request->observable->first, last = first + length - 1;
    const bool is_automatic = request->extent == REQUEST_AUTOMATIC;
    const size_t extent = is_automatic ? last + 1 : (size_t)request->extent;
    request->extent = (int64_t)extent;
    if (ensemble_plan(dataset->ensemble) != NULL && length != extent)
        return bad_input("%s: --nt is %zu, but the correlator has %zu slices", name, extent,
                         length);
    if (last >= extent + (first > 0))
        return bad_input("%s: %zu columns, up to t = %zu, but --nt %zu has fewer", name, length,
                         last, extent);
    if (shape_mirror(shape) == MIRROR_FREE && length < extent && 2 * last <= extent)
        return bad_input("%s: folded, but %s needs all %zu slices, or most of them", name,
                         shape_names[shape], extent);
    if (shape_mirror(shape) != MIRROR_NONE && is_automatic && first > 0 && 2 * first + 2 > last)
        return bad_input("%s: the slices run from %zu to %zu, so %s needs --nt", name, first, last,
                         shape_names[shape]);
    return DONE;
}

Outcome request_resolve(Request *request, const Dataset *dataset)
{
    const Ensemble *ensemble = dataset->ensemble;
    if (ensemble_plan(ensemble) != NULL) {
        request->correlator = request->correlator != NULL ? request->correlator : "radial";
        request->observable = dataset_find(dataset, request->correlator, request->estimator);
        if (request->observable == NULL || !request->observable->is_correlator)
            return dataset_refuse(dataset, request->correlator,
                                  request->estimator == ESTIMATOR_NONE ? ESTIMATOR_IMPROVED
                                                                       : request->estimator);
    } else if (request->correlator != NULL || request->estimator != ESTIMATOR_NONE) {
        return bad_input(
            "%s: a text table or an array, but --correlator and --estimator are for run files; "
            "--tag chooses among a table's rows",
            ensemble->name);
    } else {
        request->observable = dataset->catalog.items;
    }
    return ensemble_doubts_columns(ensemble, "") ? BAD_INPUT : resolve_extent(request, dataset);
}

static void warn_of_unusable(const Dataset *dataset, const Correlator *correlator)
{
    size_t count = 0, first = 0;
    for (size_t t = correlator->first > 0 ? correlator->first : 1; t <= correlator_end(correlator);
         t++)
        if (!correlator->is_usable[t] && count++ == 0)
            first = t;
    if (count > 0)
        warning("%s: fits leave out slices that have no error%s: %zu of them, first at t = %zu",
                dataset->ensemble->name, dataset->is_joint ? " to trust" : "", count, first);
}

Correlator request_correlator(const Request *request, const CheckedData *data)
{
    const Dataset *dataset = &data->dataset;
    const Observable *observable = request->observable;
    Correlator correlator = channel_create(data, observable, (size_t)request->extent,
                                           shape_mirror(request->method.ansatz.shape));
    /* The exp model need not hold beyond --tmax, so the correlator is cut off there. */
    if (correlator.mirror == MIRROR_NONE && request->tmax >= (int64_t)correlator.first &&
        request->tmax < (int64_t)correlator.last)
        correlator.last = (size_t)request->tmax;
    shape_check(data, observable, &request->method.ansatz, &correlator);
    if (observable->feels_mu &&
        (correlator.is_folded || (correlator.mirror == MIRROR_NONE && observable->is_even)))
        correlator.splitting = channel_splitting(data);
    warn_of_unusable(dataset, &correlator);
    dataset_note_unsubtracted(dataset, observable, NULL);
    return correlator;
}

/* The last tmin whose window has at least so many slices. The result may be negative. */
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
    const size_t extent = correlator->extent, end = correlator->last;
    if (request->tmax > (int64_t)end)
        return bad_input("%s: --tmax is %" PRId64 ", but the %scorrelator ends at t = %zu", name,
                         request->tmax, correlator->is_folded ? "folded " : "", end);
    range->tmax = correlator->mirror != MIRROR_FREE ? correlator_end(correlator) : 0;
    if (request->tmax != REQUEST_AUTOMATIC)
        range->tmax = (size_t)request->tmax;

    const size_t needed = ansatz_parameters(ansatz) + 1;
    const bool is_automatic = request->first_tmin == REQUEST_AUTOMATIC;
    const int64_t usable = last_start(range, extent, needed);
    const int64_t earliest = (int64_t)correlator->first;
    const int64_t first = !is_automatic  ? request->first_tmin
                          : earliest > 0 ? earliest
                                         : usable > 0;
    if (first < earliest)
        return bad_input("%s: --tmin is %" PRId64 ", but the correlator starts at t = %" PRId64,
                         name, first, earliest);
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

/* Fitting a constant that is not there costs the mass most of its precision, so we say so. */
static void advise_on_constant(const Request *request, const Dataset *dataset,
                               const Windows *windows)
{
    const Quantity constant = windows->average.constant;
    if (request->correlator != NULL && request->method.ansatz.shape == SHAPE_COSH_CONST &&
        !model_has_source(&dataset->plan.model) &&
        fabs(constant.value) <= NO_CONSTANT * constant.error)
        report("note: ",
               "%s: %s: there is no source, and the fitted constant is zero within errors; "
               "--model cosh usually gives a more precise mass",
               dataset->ensemble->name, request->correlator);
}

Outcome request_review(const Request *request, const CheckedData *data, const Scan *scan)
{
    const Correlator *correlator = scan->correlator;
    const Windows *windows = scan->windows;
    const Dataset *dataset = &data->dataset;
    const char *name = dataset->ensemble->name;
    const size_t samples = correlator->slices.binning.samples;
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
    /* A fault of the data explains any bad fit, and has had its warning; a lack of events has not.
     */
    if (correlator->status != STATUS_OK && !status_lacks_events(correlator->status))
        return DONE;
    if (status_severity(windows->status) != SEVERITY_MISFIT)
        advise_on_constant(request, dataset, windows);
    if (windows->status == STATUS_OK)
        return DONE;
    OWNED char *other =
        shape_suggest(data, request->observable, request->method.ansatz.shape, correlator->extent);
    if (other == NULL &&
        (windows->status == STATUS_NO_PLATEAU || windows->status == STATUS_POOR_FIT))
        other = plateau_suggest(scan);
    const char *advice =
        other != NULL ? other : findings_advice(&windows->findings, windows->status);
    OWNED char *place = memory_printf("%s", name);
    if (request->correlator != NULL)
        memory_append(&place, ": %s", request->correlator);
    warning("%s: no window gives a mass that can be trusted; the best has the status %s%s%s", place,
            status_name(windows->status), advice != NULL ? "; " : "", advice != NULL ? advice : "");
    return DONE;
}

void request_describe(const Request *request, Table *table)
{
    const FitMethod *method = &request->method;
    if (request->correlator != NULL)
        table_note(table, "correlator: %s %s", request->correlator,
                   estimator_names[request->observable->estimator]);
    table_note(table, "fit: model=%s states=%d extent=%zu %s%s", shape_names[method->ansatz.shape],
               1 + method->ansatz.has_second_state, (size_t)request->extent,
               method->is_correlated ? "correlated shrink=" : "uncorrelated",
               method->is_correlated ? real_text(method->shrinkage).text : "");
}
