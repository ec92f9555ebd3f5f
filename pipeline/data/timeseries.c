#include "pipeline/data/timeseries.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"

/* What the chains add up to, before the mean is known. */
typedef struct {
    int64_t stride;  /* measurements in a sample */
    double *weights; /* of each sample */
    double weight;
    double sum;
    double square;
} Totals;

/* Sets the stride and the times, and makes room for every chain. */
static Totals survey_runs(const Ensemble *ensemble, TimeSeries *series)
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
    series->spacing = sweeps / taken;
    series->sample_time = (double)stride * series->spacing;
    series->row_time = sweeps / blocks;
    series->deviations = memory_allocate(bins, sizeof(double));
    return (Totals){.stride = stride, .weights = memory_allocate(bins, sizeof(double))};
}

/* Appends a chain without its first part. For now, `deviations` holds the samples' sums. */
static void add_chain(const Series *chain, double skipped_part, size_t observable,
                      TimeSeries *series, Totals *totals)
{
    const int64_t first =
        (int64_t)ceil(skipped_part * (double)chain->measurements / (double)chain->stride);
    const int64_t end = series_length(chain);
    if (first >= end)
        return;
    const int64_t merged = totals->stride / chain->stride;
    const size_t start = chains_rows(series->chains);
    for (int64_t i = first; i < end; i++) {
        const SeriesBin *bin = &chain->bins[i];
        const size_t sample = start + (size_t)((i - first) / merged);
        series->deviations[sample] += bin->sum[observable];
        totals->weights[sample] += bin->weight;
        totals->weight += bin->weight;
        totals->sum += bin->sum[observable];
        totals->square += bin->square[observable];
    }
    chains_close(&series->chains, start + (size_t)((end - first + merged - 1) / merged));
    series->measurements += (double)(chain->measurements - first * chain->stride);
}

/* To first order, the ratio of the sums to the weights changes by (sum - mean weight) / <weight>.
 */
static void linearise(TimeSeries *series, const Totals *totals)
{
    const size_t samples = chains_rows(series->chains);
    series->mean = totals->sum / totals->weight;
    series->variance = totals->square / totals->weight - series->mean * series->mean;
    const bool varies = series->variance > ROUNDING * series->mean * series->mean;
    const double mean_weight = totals->weight / (double)samples;
    for (size_t i = 0; i < samples; i++) {
        const double excess = series->deviations[i] - series->mean * totals->weights[i];
        series->deviations[i] = varies ? excess / mean_weight : 0;
    }
}

/* The place among the series of the sum that an observable is, or SERIES_OBSERVABLES. */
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

void timeseries_of_runs(const Dataset *dataset, size_t value, TimeSeries *series)
{
    const Ensemble *ensemble = dataset->ensemble;
    const size_t index = find_series(dataset_owner(dataset, value));
    Totals totals = survey_runs(ensemble, series);
    for (size_t r = 0; r < ensemble->count; r++) {
        const Results *run = &ensemble->replicas[r].results;
        const double skipped_part = (double)dataset->skipped / plan_chain_blocks(&run->plan);
        for (int32_t chain = 0; chain < run->plan.chains; chain++)
            add_chain(&run->series[chain], skipped_part, index, series, &totals);
        chains_close(&series->replicas, chains_rows(series->chains));
    }
    linearise(series, &totals);
    free(totals.weights);
    if (!observables_defined(&dataset->plan, series_sums[index]))
        series->mean = NAN;
}
