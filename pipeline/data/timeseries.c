/* The time series that runs record more finely than their blocks, for the Gamma method. */
#include "pipeline/data/history.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"

/* The weighted sums of one observable over all chains, before its mean is known. */
typedef struct {
    int64_t stride;  /* measurements per entry of the time series */
    double *weights; /* the total weight of each entry */
    double weight;
    double sum;
    double square;
} Totals;

/* Sets the time series' units, picks one bin length for all chains, and allocates its arrays. */
static Totals plan_history(const Ensemble *ensemble, History *history)
{
    size_t bins = 0;
    int64_t stride = 1;
    double sweeps = 0, taken = 0, blocks = 0;
    for (size_t r = 0; r < ensemble->count; r++) {
        const Results *run = &ensemble->replicas[r].results;
        sweeps += (double)run->plan.sweeps;
        blocks += run->plan.blocks;
        for (const Series *chain = run->series; chain < run->series + run->plan.chains; chain++) {
            bins += (size_t)series_length(chain);
            taken += (double)chain->measurements;
            stride = chain->stride > stride ? chain->stride : stride;
        }
    }
    history->spacing = sweeps / taken;
    history->step_time = (double)stride * history->spacing;
    history->row_time = sweeps / blocks;
    history->deviations = memory_allocate(bins, sizeof(double));
    return (Totals){.stride = stride, .weights = memory_allocate(bins, sizeof(double))};
}

/* Appends a chain to the time series, without its first fraction `skipped_part`. Until linearise()
 * has run, `deviations` holds weighted sums. */
static void add_chain(const Series *chain, double skipped_part, size_t observable, History *history,
                      Totals *totals)
{
    const int64_t first =
        (int64_t)ceil(skipped_part * (double)chain->measurements / (double)chain->stride);
    const int64_t end = series_length(chain);
    if (first >= end)
        return;
    const int64_t merged = totals->stride / chain->stride;
    const size_t start = chains_rows(history->chains);
    for (int64_t i = first; i < end; i++) {
        const SeriesBin *bin = &chain->bins[i];
        const size_t sample = start + (size_t)((i - first) / merged);
        history->deviations[sample] += bin->sum[observable];
        totals->weights[sample] += bin->weight;
        totals->weight += bin->weight;
        totals->sum += bin->sum[observable];
        totals->square += bin->square[observable];
    }
    chains_close(&history->chains, start + (size_t)((end - first + merged - 1) / merged));
    history->measurements += (double)(chain->measurements - first * chain->stride);
}

/* Turns each entry's weighted sum into its first-order effect on the weighted mean: (sum - mean *
 * weight) / <weight>. */
static void linearise(History *history, const Totals *totals)
{
    const size_t samples = chains_rows(history->chains);
    history->mean = totals->sum / totals->weight;
    history->variance = totals->square / totals->weight - history->mean * history->mean;
    const bool varies = history->variance > ROUNDING * history->mean * history->mean;
    const double mean_weight = totals->weight / (double)samples;
    for (size_t i = 0; i < samples; i++) {
        const double excess = history->deviations[i] - history->mean * totals->weights[i];
        history->deviations[i] = varies ? excess / mean_weight : 0;
    }
}

/* The index of an observable among those that have a time series, or else SERIES_OBSERVABLES. */
static size_t find_series(const Observable *observable)
{
    size_t index = 0;
    for (; index < SERIES_OBSERVABLES; index++) {
        const Measurement *row = &measurements[series_sums[index]];
        if (observable->estimator == row->estimator && row->observable != NULL &&
            strcmp(observable->name, row->observable) == 0)
            break;
    }
    return index;
}

char *timeseries_name(const Dataset *dataset, size_t value)
{
    const Observable *observable = dataset_owner(dataset, value);
    return find_series(observable) < SERIES_OBSERVABLES ? memory_printf("%s", observable->name)
                                                        : NULL;
}

void timeseries_of_runs(const Dataset *dataset, size_t value, History *history)
{
    const Ensemble *ensemble = dataset->ensemble;
    const size_t index = find_series(dataset_owner(dataset, value));
    Totals totals = plan_history(ensemble, history);
    for (size_t r = 0; r < ensemble->count; r++) {
        const Results *run = &ensemble->replicas[r].results;
        const double skipped_part = (double)dataset->skipped / plan_chain_blocks(&run->plan);
        for (int32_t chain = 0; chain < run->plan.chains; chain++)
            add_chain(&run->series[chain], skipped_part, index, history, &totals);
        chains_close(&history->replicas, chains_rows(history->chains));
    }
    linearise(history, &totals);
    free(totals.weights);
    if (!observables_defined(&dataset->plan, series_sums[index]))
        history->mean = NAN;
}
