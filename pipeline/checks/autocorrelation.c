#include "pipeline/checks/autocorrelation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/checks/data_checks.h"
#include "pipeline/errors/sample_checks.h"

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

/* Lists in `all` the series called `wanted`, or every series if that is NULL. */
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

/* Applies the Gamma method. The mean's status says why there is no tau_int, if there is none. */
static void measure(HistoryCase *data, double stau, Autocorrelation *result)
{
    const History *history = data->history;
    const size_t steps = chains_rows(history->chains);
    const Status events = data->dataset->statuses[result->value];
    const double mean = events == STATUS_UNVISITED ? NAN : history->mean;
    result->mean = quantity_plain(mean, NAN, steps < 2 ? STATUS_TOO_SHORT : STATUS_UNDEFINED);
    result->tau = quantity_plain(NAN, NAN, STATUS_OK);
    result->cutoff = NAN;
    result->spacing = history->spacing;
    if (events == STATUS_UNVISITED)
        result->mean.status = events;
    if (steps < 2 || isnan(mean))
        return;
    const Gamma gamma = data->gamma = gamma_method(history->chains, history->deviations, stau);
    result->mean =
        quantity_plain(mean, gamma.error, gamma.error == 0 ? STATUS_CONSTANT : STATUS_OK);
    if (gamma.error == 0)
        return;
    data->usual = stau == GAMMA_DEFAULT_STAU
                      ? gamma
                      : gamma_method(history->chains, history->deviations, GAMMA_DEFAULT_STAU);
    result->cutoff = (double)gamma.cutoff * history->step_time;
    result->tau = quantity_plain(gamma.tau, gamma.tau_error, STATUS_OK);
    /* For binned data, get tau from error^2 = 2 tau variance / measurements, as binning does not
     * change the error of the mean. */
    if (history->measurements > 0) {
        const double tau = gamma.error * gamma.error * history->measurements /
                           (2 * history->variance) * history->spacing;
        result->tau = quantity_plain(
            tau, tau * sqrt((4 * (double)gamma.cutoff + 2) / (double)steps), STATUS_OK);
    }
    /* The estimate of tau_int is never below half the time between measurements, and is 10% too
     * high where it equals that time. */
    data->is_unresolved = result->tau.value < history->spacing;
}

static void mean_without_row(void *context, Sample sample, double *mean)
{
    const History *history = context;
    *mean = history->mean;
    if (sample.jackknife != NULL)
        *mean -= history->deviations[sample.bin] / (double)(sample.jackknife->count - 1);
}

static void measure_and_check(const Dataset *dataset, double stau, DataChecks *checks,
                              Autocorrelation *result)
{
    SCOPED(history_free) History history = history_of_series(dataset, result->value), whole = {0};
    HistoryCase data = {dataset, .history = &history};
    measure(&data, stau, result);
    if (result->mean.status != STATUS_OK)
        return;
    if (dataset->whole != NULL) {
        whole = history_of_series(dataset->whole, result->value);
        data.whole = &whole;
    }
    OWNED char *name = memory_printf("%s%s", dataset->is_joint ? "" : "column ", result->name);
    result->mean.status = data_checks_add(checks, &data, name);
    if (ensemble_plan(dataset->ensemble) != NULL || result->mean.status != STATUS_OK)
        return;
    /* A long tail in a table's column spoils the Gamma method's error as it does the jackknife's.
     */
    SCOPED(binning_free) Binning rows = binning_create(dataset->rows);
    SCOPED(quantities_free)
    Quantities mean = quantities_sample(&rows, 1, mean_without_row, &history);
    quantity_check(mean.items, IS_COLUMN_MEAN, NULL, name, &checks->findings);
    result->mean.status = mean.items->status;
}

Outcome autocorrelations_measure(const Dataset *dataset, const char *wanted, double stau,
                                 Autocorrelations *all)
{
    *all = (Autocorrelations){0, memory_allocate(dataset->catalog.width, sizeof(Autocorrelation))};
    TRY(list_series(dataset, wanted, all));
    TRY(check_rates(dataset->ensemble));
    /* A table for worm-tau may hold anything beside its observables, such as the time of day. So a
     * drift in one of its columns says nothing of the others. */
    DataChecks checks =
        data_checks_begin(dataset, 0, dataset->is_joint ? SHARE_DRIFT : SHARE_NO_FAULT, all->count);
    for (size_t i = 0; i < all->count; i++)
        measure_and_check(dataset, stau, &checks, &all->items[i]);
    bool is_shown[STATUS_COUNT] = {0};
    for (Autocorrelation *one = all->items; one < all->items + all->count; one++) {
        quantity_mark(&one->mean, status_worse(checks.common, dataset->statuses[one->value]));
        is_shown[one->mean.status] = true;
    }
    data_checks_warn(&checks, is_shown, dataset->ensemble->name);
    findings_free(&checks.findings);
    return DONE;
}

void autocorrelations_free(Autocorrelations *all)
{
    for (size_t i = 0; i < all->count; i++)
        free(all->items[i].name);
    free(all->items);
}
