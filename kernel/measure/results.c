#include "kernel/measure/results.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "kernel/measure/vectors.h"

#define LIST_SCALAR(sum)
#define LIST_SERIES(sum) sum,
#define LIST_CORRELATOR(sum)
#define LIST_HISTOGRAM(sum)
#define LIST_IF_SERIES(id, name, rank, ...) LIST_##rank(SUM_##id)

const Sum series_sums[] = {MEASUREMENTS(LIST_IF_SERIES)};

bool results_create(Results *results, const Plan *plan)
{
    const size_t blocks = (size_t)plan->blocks;
    *results = (Results){
        .plan = *plan,
        .sums = calloc(blocks * sums_width(plan), sizeof(double)),
        .distributions = calloc(blocks, sizeof *results->distributions),
        .model = plan->model,
        .series = calloc((size_t)plan->chains, sizeof(Series)),
    };
    bool whole = results->sums != NULL && results->distributions != NULL && results->series != NULL;
    for (int32_t chain = 0; whole && chain < plan->chains; chain++) {
        SeriesBin *bins = calloc((size_t)series_capacity(plan), sizeof(SeriesBin));
        results->series[chain] = (Series){.stride = 1, .bins = bins};
        whole = bins != NULL;
    }
    if (!whole)
        results_free(results);
    return whole;
}

void results_free(Results *results)
{
    for (int32_t block = 0; results->distributions != NULL && block < results->plan.blocks; block++)
        distributions_clear(results->distributions[block]);
    for (int32_t chain = 0; results->series != NULL && chain < results->plan.chains; chain++)
        free(results->series[chain].bins);
    free(results->sums);
    free(results->distributions);
    free(results->series);
    *results = (Results){0};
}

bool results_extend(Results *results, const Plan *longer)
{
    const size_t width = sums_width(longer);
    double *sums = calloc((size_t)longer->blocks * width, sizeof *sums);
    Distribution(*distributions)[DISTRIBUTIONS] =
        calloc((size_t)longer->blocks, sizeof *distributions);
    if (sums == NULL || distributions == NULL) {
        free(sums);
        free(distributions);
        return false;
    }
    const size_t before = (size_t)plan_chain_blocks(&results->plan);
    const size_t after = (size_t)plan_chain_blocks(longer);
    for (size_t chain = 0; chain < (size_t)longer->chains; chain++) {
        memcpy(sums + chain * after * width, results->sums + chain * before * width,
               before * width * sizeof *sums);
        memcpy(distributions + chain * after, results->distributions + chain * before,
               before * sizeof *distributions);
    }
    free(results->sums);
    free(results->distributions);
    *results = (Results){*longer, sums, distributions, results->series, results->model};
    return true;
}

/* A block's flux histograms have about 3 nt bins, plus 6 sqrt(V) where many charges occur. */
double results_block_bytes(const Plan *plan)
{
    const double fluxes = 3 * plan->model.nt + 6 * sqrt(model_volume(&plan->model));
    return ((double)sums_width(plan) + sums_held(plan, SUM_SECTORS) * fluxes) * sizeof(double);
}

double results_memory(const Plan *plan)
{
    return plan->blocks * (results_block_bytes(plan) + sizeof(Distribution[DISTRIBUTIONS])) +
           plan->chains * (double)series_capacity(plan) * sizeof(SeriesBin);
}

static bool distribution_cover(Distribution *distribution, int32_t first, int32_t end)
{
    if (distribution->count == 0)
        distribution->first = first;
    const int32_t old_end = distribution->first + distribution->count;
    first = first < distribution->first ? first : distribution->first;
    const int32_t count = (end > old_end ? end : old_end) - first;
    if (count == distribution->count)
        return true;
    double *weights = calloc((size_t)count, sizeof *weights);
    if (weights == NULL)
        return false;
    for (int32_t i = 0; i < distribution->count; i++)
        weights[distribution->first - first + i] = distribution->weights[i];
    double *old = distribution->weights;
    distribution->first = first;
    distribution->count = count;
    distribution->weights = weights;
    free(old);
    return true;
}

bool distribution_add(Distribution *distribution, int32_t first, const double *weights,
                      int32_t count, double factor)
{
    if (!distribution_cover(distribution, first, first + count))
        return false;
    add_scaled(distribution->weights + (first - distribution->first), weights, (size_t)count,
               factor);
    return true;
}

void distributions_clear(Distribution distributions[DISTRIBUTIONS])
{
    for (DistributionKind kind = 0; kind < DISTRIBUTIONS; kind++) {
        free(distributions[kind].weights);
        distributions[kind] = (Distribution){0};
    }
}

double distribution_at(const Distribution *distribution, int64_t bin)
{
    const int64_t index = bin - distribution->first;
    return index >= 0 && index < distribution->count ? distribution->weights[index] : 0;
}

void results_cover(const Results *results, DistributionKind kind, Range *range)
{
    for (int32_t block = 0; block < results->plan.blocks; block++) {
        const Distribution *one = &results->distributions[block][kind];
        if (one->count > 0 && one->first < range->first)
            range->first = one->first;
        if (one->count > 0 && one->first + one->count > range->end)
            range->end = one->first + one->count;
    }
}

/* The bins of one chain's time series, an even number. All chains together have about 2^15, which
 * fix an autocorrelation time to a few percent. */
int64_t series_capacity(const Plan *plan)
{
    const int64_t half = (1 << 14) / plan->chains;
    return 2 * (half > 64 ? half : 64);
}

int64_t series_length(const Series *series)
{
    return (series->measurements + series->stride - 1) / series->stride;
}

static void series_halve(Series *series, int64_t capacity)
{
    for (int64_t i = 0; i < capacity / 2; i++) {
        SeriesBin merged = series->bins[2 * i];
        const SeriesBin *next = &series->bins[2 * i + 1];
        merged.weight += next->weight;
        for (int32_t k = 0; k < SERIES_OBSERVABLES; k++) {
            merged.sum[k] += next->sum[k];
            merged.square[k] += next->square[k];
        }
        series->bins[i] = merged;
    }
    memset(series->bins + capacity / 2, 0, (size_t)capacity / 2 * sizeof(SeriesBin));
    series->stride *= 2;
}

void series_add(Series *series, int64_t capacity, double weight, const double values[SUM_COUNT])
{
    if (series->measurements == capacity * series->stride)
        series_halve(series, capacity);
    SeriesBin *bin = &series->bins[series->measurements++ / series->stride];
    bin->weight += weight;
    for (int32_t k = 0; k < SERIES_OBSERVABLES; k++) {
        bin->sum[k] += weight * values[series_sums[k]];
        bin->square[k] += weight * values[series_sums[k]] * values[series_sums[k]];
    }
}
