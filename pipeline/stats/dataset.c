#include "pipeline/stats/dataset.h"

#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/table.h"
#include "pipeline/stats/controls.h"

static void reserve(Dataset *dataset, size_t rows, size_t width, size_t chains)
{
    dataset->width = width;
    dataset->sums = memory_allocate(rows, width * sizeof(double));
    dataset->sizes = memory_allocate(rows, sizeof(double));
    dataset->origins = memory_allocate(width, sizeof(double));
    dataset->chain_starts = memory_allocate(chains + 1, sizeof(size_t));
}

static void add_chain(Dataset *dataset, const double *rows, size_t count, double size)
{
    memcpy(dataset->sums + dataset->rows * dataset->width, rows,
           count * dataset->width * sizeof(double));
    for (size_t i = 0; i < count; i++)
        dataset->sizes[dataset->rows++] = size;
    dataset->chain_starts[++dataset->chain_count] = dataset->rows;
}

static void add_runs(Dataset *dataset, const Plan *plan)
{
    const Ensemble *ensemble = dataset->ensemble;
    size_t blocks = 0, chains = 0;
    for (size_t i = 0; i < ensemble->count; i++) {
        blocks += (size_t)ensemble->replicas[i].results.plan.blocks;
        chains += (size_t)ensemble->replicas[i].results.plan.chains;
    }
    reserve(dataset, blocks, sums_width(plan), chains);
    for (size_t i = 0; i < ensemble->count; i++) {
        const Results *run = &ensemble->replicas[i].results;
        const size_t length = (size_t)plan_chain_blocks(&run->plan), skip = ensemble->skip;
        for (size_t chain = 0; chain < (size_t)run->plan.chains; chain++)
            add_chain(dataset, run->sums + (chain * length + skip) * dataset->width, length - skip,
                      (double)plan_block_steps(&run->plan));
    }
    controls_subtract(plan, dataset->sums, dataset->rows);
    dataset->catalog = observables_catalog(plan);
}

static void add_tables(Dataset *dataset)
{
    const Ensemble *ensemble = dataset->ensemble;
    const size_t width = ensemble->replicas->samples.columns;
    size_t rows = 0;
    for (size_t i = 0; i < ensemble->count; i++)
        rows += ensemble->replicas[i].samples.rows;
    reserve(dataset, rows, width, ensemble->count);
    for (size_t i = 0; i < ensemble->count; i++) {
        const Samples *table = &ensemble->replicas[i].samples;
        add_chain(dataset, table->values, table->rows, 1);
    }
    /* Sums about the mean keep the digits of small fluctuations, and are exact for a constant. */
    for (size_t row = 0; row < rows; row++)
        for (size_t i = 0; i < width; i++)
            dataset->origins[i] += dataset->sums[row * width + i] / (double)rows;
    for (size_t row = 0; row < rows; row++)
        for (size_t i = 0; i < width; i++)
            dataset->sums[row * width + i] -= dataset->origins[i];
    const Observable table = {"table", ESTIMATOR_CLOSED, width > 1, 0, width, false};
    dataset->catalog = (Catalog){.count = 1, .width = width, .items = {table}};
}

Dataset dataset_create(const Ensemble *ensemble)
{
    Dataset dataset = {.ensemble = ensemble};
    if (ensemble->is_runs)
        add_runs(&dataset, ensemble_plan(ensemble));
    else
        add_tables(&dataset);
    return dataset;
}

void dataset_free(Dataset *dataset)
{
    free(dataset->sums);
    free(dataset->sizes);
    free(dataset->origins);
    free(dataset->chain_starts);
}

size_t dataset_bin_start(const Dataset *dataset, size_t bins, size_t index)
{
    return index * dataset->rows / bins;
}

Outcome dataset_check_bin(const Dataset *dataset, size_t bin)
{
    const char *name = dataset->ensemble->replicas->name;
    if (dataset->rows < 2)
        return bad_input("%s: an error needs at least 2 samples, one to a row, and there is 1",
                         name);
    if (dataset->rows / bin < 2)
        return bad_input("%s: --bin %zu leaves fewer than 2 bins of the %zu rows", name, bin,
                         dataset->rows);
    return DONE;
}

/* Adds up rows `first` to `end` - 1, and returns their size. */
static double add_rows(const Dataset *dataset, size_t first, size_t end, double *sums)
{
    double size = 0;
    memset(sums, 0, dataset->width * sizeof(double));
    for (size_t row = first; row < end; row++) {
        size += dataset->sizes[row];
        for (size_t i = 0; i < dataset->width; i++)
            sums[i] += dataset->sums[row * dataset->width + i];
    }
    return size;
}

static void evaluate(const Dataset *dataset, const double *sums, double size, double *values)
{
    if (dataset->ensemble->is_runs)
        observables_evaluate(ensemble_plan(dataset->ensemble), sums, values);
    else
        for (size_t i = 0; i < dataset->width; i++)
            values[i] = dataset->origins[i] + sums[i] / size;
}

Jackknife dataset_jackknife(const Dataset *dataset, size_t bin)
{
    const size_t bins = dataset->rows / bin;
    const Jackknife jackknife = jackknife_create(bins, dataset->catalog.width);
    double *total = memory_allocate(dataset->width, sizeof(double));
    double *rest = memory_allocate(dataset->width, sizeof(double));
    const double size = add_rows(dataset, 0, dataset->rows, total);
    evaluate(dataset, total, size, jackknife_row(&jackknife, bins));
    for (size_t index = 0; index < bins; index++) {
        const double kept = size - add_rows(dataset, dataset_bin_start(dataset, bins, index),
                                            dataset_bin_start(dataset, bins, index + 1), rest);
        for (size_t i = 0; i < dataset->width; i++)
            rest[i] = total[i] - rest[i];
        evaluate(dataset, rest, kept, jackknife_row(&jackknife, index));
        jackknife.kept[index] = kept / size;
    }
    free(total);
    free(rest);
    return jackknife;
}

const Observable *dataset_find(const Dataset *dataset, const char *name, Estimator estimator)
{
    for (size_t i = 0; i < dataset->catalog.count; i++) {
        const Observable *observable = &dataset->catalog.items[i];
        if (observable->estimator == estimator && strcmp(observable->name, name) == 0)
            return observable;
    }
    return NULL;
}

const char *dataset_name(const Dataset *dataset, const Observable *observable, size_t slice)
{
    char *const *names = dataset->ensemble->replicas->samples.names;
    return names != NULL ? names[slice] : observable->name;
}

void dataset_describe(const Dataset *dataset, size_t bin)
{
    ensemble_describe(dataset->ensemble);
    const size_t bins = dataset->rows / bin, least = dataset->rows / bins;
    const size_t longer = dataset->rows % bins;
    const char *unit = dataset->ensemble->is_runs ? "block" : "row";
    if (longer == 0)
        table_note("jackknife: %zu bins of %zu %s%s", bins, least, unit, least > 1 ? "s" : "");
    else
        table_note("jackknife: %zu bins share the remainder: %zu of %zu %ss and %zu of %zu", bins,
                   bins - longer, least, unit, longer, least + 1);
}
