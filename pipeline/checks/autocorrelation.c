#include "pipeline/checks/autocorrelation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/checks/health.h"

enum { NAMES_SHOWN = 8 };

static Outcome check_rates(const Ensemble *ensemble)
{
    const Replica *first = ensemble->replicas;
    for (const Replica *run = first; run < first + ensemble->count; run++)
        if (run->results.plan.measurements != first->results.plan.measurements)
            return bad_input(
                "%s: not a replica of %s in time: measurements is %d here and %d there", run->name,
                first->name, run->results.plan.measurements, first->results.plan.measurements);
    return DONE;
}

/* Names the series that are wanted. */
static Outcome list_series(const Dataset *dataset, const char *wanted, Autocorrelations *all)
{
    OWNED char *known = NULL;
    for (size_t value = 0, count = 0; value < dataset->catalog.width; value++) {
        char *name = dataset->ensemble->kind->name_series(dataset, value);
        if (name != NULL && count++ <= NAMES_SHOWN)
            memory_append(&known, "%s%s", count > 1 ? ", " : "",
                          count <= NAMES_SHOWN ? name : "...");
        if (name != NULL && (wanted == NULL || strcmp(name, wanted) == 0)) {
            all->items[all->count++] = (Autocorrelation){.name = name, .value = value};
        } else {
            free(name);
        }
    }
    if (all->count == 0)
        return bad_input("%s: no series of \"%s\"; --observable can be %s", dataset->ensemble->name,
                         wanted, known);
    return DONE;
}

static TimeSeries trace(const Dataset *dataset, size_t value)
{
    TimeSeries series = {.spacing = 1, .sample_time = 1, .row_time = 1};
    dataset->ensemble->kind->trace(dataset, value, &series);
    return series;
}

static History history_of_series(const Dataset *dataset, const TimeSeries *series)
{
    return history_create(dataset, series->chains, series->replicas, series->deviations,
                          series->sample_time / series->row_time);
}

static void series_free(TimeSeries *series)
{
    free(series->chains.starts);
    free(series->replicas.starts);
    free(series->deviations);
}

/* Returns why there is no autocorrelation time, if there is none. */
static Status measure(const TimeSeries *series, double stau, Autocorrelation *result)
{
    const size_t samples = chains_rows(series->chains);
    result->mean = (Estimate){series->mean, NAN};
    result->tau = result->tau_error = result->cutoff = NAN;
    result->spacing = series->spacing;
    if (samples < 2 || isnan(series->mean))
        return samples < 2 ? STATUS_TOO_SHORT : STATUS_UNDEFINED;
    const Gamma gamma = result->gamma = gamma_method(series->chains, series->deviations, stau);
    result->mean.error = gamma.error;
    if (gamma.error == 0)
        return STATUS_CONSTANT;
    result->usual = stau == GAMMA_DEFAULT_STAU
                        ? gamma
                        : gamma_method(series->chains, series->deviations, GAMMA_DEFAULT_STAU);
    result->cutoff = (double)gamma.cutoff * series->sample_time;
    result->tau = gamma.tau;
    result->tau_error = gamma.tau_error;
    /* Binning leaves the error of the mean alone, and error^2 = 2 tau variance / measurements. */
    if (series->measurements > 0) {
        result->tau = gamma.error * gamma.error * series->measurements / (2 * series->variance) *
                      series->spacing;
        result->tau_error = result->tau * sqrt((4 * (double)gamma.cutoff + 2) / (double)samples);
    }
    return STATUS_OK;
}

static void examine(Health *health, double stau, Autocorrelation *result)
{
    const Dataset *dataset = health->dataset;
    SCOPED(series_free) TimeSeries series = trace(dataset, result->value), uncut = {0};
    const bool is_unvisited = dataset->statuses[result->value] == STATUS_UNVISITED;
    series.mean = is_unvisited ? NAN : series.mean;
    const Status status = measure(&series, stau, result);
    health->statuses[result->value] = is_unvisited ? STATUS_UNVISITED : status;
    if (status != STATUS_OK)
        return;
    SCOPED(history_free) History history = history_of_series(dataset, &series), whole = {0};
    if (dataset->whole != NULL) {
        uncut = trace(dataset->whole, result->value);
        whole = history_of_series(dataset->whole, &uncut);
        history.whole = &whole;
    }
    history.autocorrelation = result;
    OWNED char *name = memory_printf("%s%s", dataset->is_joint ? "" : "column ", result->name);
    health_check(health, result->value, history, name);
}

Outcome autocorrelations_measure(const Dataset *dataset, const char *wanted, double stau,
                                 Autocorrelations *all)
{
    *all = (Autocorrelations){0, memory_allocate(dataset->catalog.width, sizeof(Autocorrelation))};
    TRY(list_series(dataset, wanted, all));
    TRY(check_rates(dataset->ensemble));
    /* A table for worm-tau may hold anything beside its observables, such as the time of day. */
    SCOPED(health_free)
    Health health =
        health_begin(dataset, 0, dataset->is_joint ? SCOPE_CHAIN : SCOPE_INPUTS, all->count);
    for (size_t i = 0; i < all->count; i++)
        examine(&health, stau, &all->items[i]);
    health_end(&health);
    for (size_t i = 0; i < all->count; i++)
        all->items[i].status = health.statuses[all->items[i].value];
    health_advise(&health);
    return DONE;
}

void autocorrelations_free(Autocorrelations *all)
{
    for (size_t i = 0; i < all->count; i++)
        free(all->items[i].name);
    free(all->items);
}
