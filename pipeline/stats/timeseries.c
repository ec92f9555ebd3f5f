#include "pipeline/stats/timeseries.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <gsl/gsl_statistics_double.h>

#include "pipeline/base/memory.h"
#include "pipeline/stats/observables.h"

enum { NAMES_SHOWN = 8 };

/* A variance this far below the squared mean is the rounding of a run's sums. */
static const double ROUNDING = 1e-12;

/* NULL where a run has no such series. */
static char *observable_name(const Ensemble *ensemble, size_t index)
{
    if (ensemble->is_runs)
        return sums_apply(ensemble_plan(ensemble), series_sums[index])
                   ? memory_printf("%s", measurements[series_sums[index]].observable)
                   : NULL;
    const Samples *table = &ensemble->replicas->samples;
    return table->names != NULL     ? memory_printf("%s", table->names[index])
           : table->first_slice > 0 ? memory_printf("t%zu", table->first_slice + index)
                                    : memory_printf("%zu", index + 1);
}

static Outcome check_rates(const Ensemble *ensemble)
{
    const Replica *first = ensemble->replicas;
    for (const Replica *run = first; ensemble->is_runs && run < first + ensemble->count; run++)
        if (run->results.plan.measurements != first->results.plan.measurements)
            return bad_input(
                "%s: not a replica of %s in time: measurements is %d here and %d there", run->name,
                first->name, run->results.plan.measurements, first->results.plan.measurements);
    return DONE;
}

Outcome timeseries_list(const Ensemble *ensemble, const char *wanted, SeriesList *list)
{
    const size_t count =
        ensemble->is_runs ? SERIES_OBSERVABLES : ensemble->replicas->samples.columns;
    *list = (SeriesList){0, memory_allocate(count, sizeof(size_t)),
                         memory_allocate(count, sizeof(char *))};
    OWNED char *known = NULL;
    for (size_t i = 0; i < count; i++) {
        char *name = observable_name(ensemble, i);
        if (name != NULL && i <= NAMES_SHOWN)
            memory_append(&known, "%s%s", i > 0 ? ", " : "", i < NAMES_SHOWN ? name : "...");
        if (name != NULL && (wanted == NULL || strcmp(name, wanted) == 0)) {
            list->indices[list->count] = i;
            list->names[list->count++] = name;
        } else {
            free(name);
        }
    }
    const Outcome outcome = list->count > 0
                                ? check_rates(ensemble)
                                : bad_input("%s: no series of \"%s\"; --observable can be %s",
                                            ensemble->name, wanted, known);
    return outcome;
}

void timeseries_list_free(SeriesList *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->names[i]);
    free(list->names);
    free(list->indices);
    *list = (SeriesList){0};
}

static TimeSeries series_of_tables(const Ensemble *ensemble, size_t column)
{
    TimeSeries series = {.replicas = ensemble->count, .stride = 1, .spacing = 1};
    series.lengths = memory_allocate(series.replicas, sizeof *series.lengths);
    for (size_t r = 0; r < series.replicas; r++) {
        series.lengths[r] = ensemble->replicas[r].samples.rows;
        series.samples += series.lengths[r];
    }
    series.measurements = (double)series.samples;
    series.deviations = memory_allocate(series.samples, sizeof *series.deviations);

    size_t count = 0;
    for (size_t r = 0; r < series.replicas; r++) {
        const Samples *table = &ensemble->replicas[r].samples;
        for (size_t row = 0; row < table->rows; row++)
            series.deviations[count++] = table->values[row * table->columns + column];
    }
    /* GSL keeps a running mean, which cannot overflow and is exact for a constant. */
    series.mean = gsl_stats_mean(series.deviations, 1, series.samples);
    for (size_t i = 0; i < series.samples; i++)
        series.deviations[i] -= series.mean;
    return series;
}

/* What the chains add up to, before the mean is known. */
typedef struct {
    double *weights; /* [samples] */
    double weight;
    double sum;
    double square;
} Totals;

/* Sets the stride and the spacing, and makes room for every chain. */
static void survey_runs(const Ensemble *ensemble, TimeSeries *series, Totals *totals)
{
    size_t chains = 0, bins = 0;
    double sweeps = 0, taken = 0;
    for (size_t r = 0; r < ensemble->count; r++) {
        const Results *run = &ensemble->replicas[r].results;
        sweeps += (double)run->plan.sweeps;
        for (const Series *chain = run->series; chain < run->series + run->plan.chains; chain++) {
            chains++;
            bins += (size_t)series_length(chain);
            taken += (double)chain->measurements;
            series->stride = chain->stride > series->stride ? chain->stride : series->stride;
        }
    }
    series->spacing = sweeps / taken;
    series->lengths = memory_allocate(chains, sizeof *series->lengths);
    series->deviations = memory_allocate(bins, sizeof *series->deviations);
    totals->weights = memory_allocate(bins, sizeof *totals->weights);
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
    const int64_t merged = series->stride / chain->stride;
    for (int64_t i = first; i < end; i++) {
        const SeriesBin *bin = &chain->bins[i];
        const size_t sample = series->samples + (size_t)((i - first) / merged);
        series->deviations[sample] += bin->sum[observable];
        totals->weights[sample] += bin->weight;
        totals->weight += bin->weight;
        totals->sum += bin->sum[observable];
        totals->square += bin->square[observable];
    }
    const size_t length = (size_t)((end - first + merged - 1) / merged);
    series->lengths[series->replicas++] = length;
    series->samples += length;
    series->measurements += (double)(chain->measurements - first * chain->stride);
}

/* To first order, the ratio of the sums to the weights changes by (sum - mean
 * weight) / <weight>. */
static void linearise(TimeSeries *series, const Totals *totals)
{
    series->mean = totals->sum / totals->weight;
    series->variance = totals->square / totals->weight - series->mean * series->mean;
    const bool varies = series->variance > ROUNDING * series->mean * series->mean;
    const double mean_weight = totals->weight / (double)series->samples;
    for (size_t i = 0; i < series->samples; i++) {
        const double excess = series->deviations[i] - series->mean * totals->weights[i];
        series->deviations[i] = varies ? excess / mean_weight : 0;
    }
}

static TimeSeries series_of_runs(const Ensemble *ensemble, size_t observable)
{
    TimeSeries series = {.is_binned = true, .stride = 1};
    Totals totals = {0};
    survey_runs(ensemble, &series, &totals);
    for (size_t r = 0; r < ensemble->count; r++) {
        const Results *run = &ensemble->replicas[r].results;
        const double skipped_part = (double)ensemble->skip / plan_chain_blocks(&run->plan);
        for (int32_t chain = 0; chain < run->plan.chains; chain++)
            add_chain(&run->series[chain], skipped_part, observable, &series, &totals);
    }
    linearise(&series, &totals);
    free(totals.weights);
    if (!observables_defined(ensemble_plan(ensemble), series_sums[observable]))
        series.mean = NAN;
    return series;
}

TimeSeries timeseries_create(const Ensemble *ensemble, size_t index)
{
    return ensemble->is_runs ? series_of_runs(ensemble, index) : series_of_tables(ensemble, index);
}

void timeseries_free(TimeSeries *series)
{
    free(series->lengths);
    free(series->deviations);
    *series = (TimeSeries){0};
}
