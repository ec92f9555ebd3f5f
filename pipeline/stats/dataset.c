#include "pipeline/stats/dataset.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/spec/keys.h"
#include "pipeline/stats/controls.h"

static void reserve(Dataset *dataset, size_t rows, size_t width, size_t chains)
{
    dataset->width = width;
    dataset->sums = memory_allocate(rows, width * sizeof(double));
    dataset->sizes = memory_allocate(rows, sizeof(double));
    dataset->origins = memory_allocate(width, sizeof(double));
    dataset->chain_starts = memory_allocate(chains + 1, sizeof(size_t));
}

static double *add_row(Dataset *dataset, double size)
{
    dataset->sizes[dataset->rows] = size;
    return dataset->sums + dataset->rows++ * dataset->width;
}

static void add_run(Dataset *dataset, const Results *run)
{
    SumField fields[SUMS_MAX_FIELDS];
    const Plan *plan = &run->plan;
    const size_t count = sums_fields(&dataset->plan, fields),
                 length = (size_t)plan_chain_blocks(plan);
    for (size_t block = 0; block < (size_t)plan->blocks; block++) {
        if (block % length < dataset->ensemble->skip)
            continue;
        double *row = add_row(dataset, (double)plan_block_steps(plan));
        for (const SumField *field = fields; field < fields + count; field++)
            memcpy(row + field->offset,
                   run->sums + block * sums_width(plan) +
                       sums_offset(plan, field->axis, field->sum),
                   field->length * sizeof *row);
        for (size_t i = 0; i < dataset->charges.count; i++)
            row[sums_width(&dataset->plan) + i] = distribution_at(
                &run->distributions[block][BY_CHARGE], dataset->charges.first + (int64_t)i);
        if (block % length == length - 1)
            dataset->chain_starts[++dataset->chain_count] = dataset->rows;
    }
}

/* With a source, the lifted worm's correlators are differences, whose rounding is no event. */
static size_t count_seeing_blocks(const Dataset *dataset, const Observable *observable, size_t t)
{
    const bool is_difference = observable->estimator == ESTIMATOR_IMPROVED &&
                               dataset->plan.algorithm == ALGORITHM_LIFTED &&
                               model_has_source(&dataset->plan.model);
    const size_t mirror = observable->is_even && t > 0 ? observable->length - t : t;
    size_t count = 0;
    for (size_t row = 0; row < dataset->rows; row++) {
        const double *sums = dataset->sums + row * dataset->width + observable->support;
        count += fabs(sums[t]) + fabs(sums[mirror]) > (is_difference ? 1e-11 * fabs(sums[0]) : 0);
    }
    return count;
}

/* Where the charge is stuck at one value, the events are the departures from it. */
static size_t count_moving_blocks(const Dataset *dataset, Sum sum)
{
    size_t fewest = dataset->rows;
    for (size_t probe = 0; probe < 3; probe++) {
        const double *usual = dataset->sums + probe * dataset->rows / 3 * dataset->width;
        size_t count = 0;
        for (const double *row = dataset->sums;
             row < dataset->sums + dataset->rows * dataset->width; row += dataset->width)
            count += fabs(row[sum] * usual[SUM_MEASURED] - usual[sum] * row[SUM_MEASURED]) >
                     1e-11 * fabs(row[sum] * usual[SUM_MEASURED]);
        fewest = usual[SUM_MEASURED] > 0 && count < fewest ? count : fewest;
    }
    return fewest;
}

/* A probability needs blocks that have seen its charge, and blocks that have seen another. */
static size_t count_charged_blocks(const Dataset *dataset, const Observable *observable,
                                   size_t index)
{
    size_t with = 0, without = 0;
    for (size_t row = 0; row < dataset->rows; row++) {
        const double *weights = dataset->sums + row * dataset->width + observable->support;
        size_t other = 0;
        while (other < observable->length && (other == index || weights[other] == 0))
            other++;
        with += weights[index] > 0;
        without += other < observable->length;
    }
    return with < without ? with : without;
}

/* Without hopping, what is never seen is truly zero. A count of lines that is zero stays a number,
 * as it is right to within one line. */
static void judge_support(Dataset *dataset)
{
    const Model *model = &dataset->plan.model;
    for (const Observable *one = dataset->catalog.items;
         one < dataset->catalog.items + dataset->catalog.count; one++)
        for (size_t t = 0; t < one->length; t++) {
            const size_t seeing = one->support == SUM_DENSITY
                                      ? count_moving_blocks(dataset, SUM_DENSITY)
                                  : one->is_histogram ? count_charged_blocks(dataset, one, t)
                                                      : count_seeing_blocks(dataset, one, t);
            const bool counts_lines = one->support == SUM_ENERGY || one->support == SUM_DENSITY ||
                                      one->support == SUM_WINDING2 || one->is_histogram;
            if (seeing >= FEWEST_SEEING_BLOCKS || 2 * seeing >= dataset->rows ||
                (model->kappa == 0 && (counts_lines || model->source == 0)))
                continue;
            dataset->statuses[one->offset + t] =
                seeing > 0 || counts_lines ? STATUS_RARE : STATUS_UNVISITED;
        }
}

/* A connected correlator is no better than the condensate that it subtracts. */
static void judge_connected(Dataset *dataset)
{
    for (const Observable *one = dataset->catalog.items;
         one < dataset->catalog.items + dataset->catalog.count; one++) {
        const Observable *condensate = dataset_find(dataset, "condensate", one->estimator);
        if (strstr(one->name, "_connected") == NULL || condensate == NULL ||
            dataset->statuses[condensate->offset] == STATUS_OK)
            continue;
        for (Status *status = dataset->statuses + one->offset;
             status < dataset->statuses + one->offset + one->length; status++)
            *status = status_worse(*status, STATUS_RARE);
    }
}

static void add_runs(Dataset *dataset)
{
    const Ensemble *ensemble = dataset->ensemble;
    size_t blocks = 0, chains = 0;
    dataset->plan = *ensemble_plan(ensemble);
    Range charges = RANGE_EMPTY;
    for (const Replica *run = ensemble->replicas; run < ensemble->replicas + ensemble->count;
         run++) {
        results_cover(&run->results, BY_CHARGE, &charges);
        blocks += (size_t)run->results.plan.blocks;
        chains += (size_t)run->results.plan.chains;
        dataset->plan.absent |= run->results.plan.absent;
    }
    if (sums_held(&dataset->plan, SUM_SECTORS))
        dataset->charges = (Charges){charges.first, range_length(charges)};
    reserve(dataset, blocks, sums_width(&dataset->plan) + dataset->charges.count, chains);
    for (size_t i = 0; i < ensemble->count; i++)
        add_run(dataset, &ensemble->replicas[i].results);
    dataset->catalog = observables_catalog(&dataset->plan, dataset->charges);
    dataset->statuses = memory_allocate(dataset->catalog.width, sizeof(Status));
    judge_support(dataset);
    judge_connected(dataset);
    dataset->breaks_sum_rule =
        !controls_hold(&dataset->plan, dataset->sums, dataset->rows, dataset->width);
    controls_subtract(&dataset->plan, dataset->sums, dataset->rows, dataset->width);
}

static void add_tables(Dataset *dataset)
{
    const Ensemble *ensemble = dataset->ensemble;
    const Samples *first = &ensemble->replicas->samples;
    const size_t width = first->columns;
    size_t rows = 0;
    for (size_t i = 0; i < ensemble->count; i++)
        rows += ensemble->replicas[i].samples.rows;
    reserve(dataset, rows, width, ensemble->count);
    for (size_t i = 0; i < ensemble->count; i++) {
        const Samples *table = &ensemble->replicas[i].samples;
        for (size_t row = 0; row < table->rows; row++)
            memcpy(add_row(dataset, 1), table->values + row * width, width * sizeof(double));
        dataset->chain_starts[++dataset->chain_count] = dataset->rows;
    }
    /* Sums about the mean keep the digits of small fluctuations, and are exact for a constant. */
    for (size_t row = 0; row < rows; row++)
        for (size_t i = 0; i < width; i++)
            dataset->origins[i] += dataset->sums[row * width + i] / (double)rows;
    for (size_t row = 0; row < rows; row++)
        for (size_t i = 0; i < width; i++)
            dataset->sums[row * width + i] -= dataset->origins[i];
    dataset->catalog = (Catalog){1, width, memory_allocate(1, sizeof(Observable))};
    *dataset->catalog.items = (Observable){"table",
                                           ESTIMATOR_CLOSED,
                                           samples_are_slices(first),
                                           0,
                                           width,
                                           .first = (int64_t)first->first_slice,
                                           .background = NAN};
    dataset->statuses = memory_allocate(width, sizeof(Status));
}

Dataset dataset_create(const Ensemble *ensemble)
{
    Dataset dataset = {.ensemble = ensemble};
    if (ensemble->is_runs)
        add_runs(&dataset);
    else
        add_tables(&dataset);
    return dataset;
}

void dataset_free(Dataset *dataset)
{
    free(dataset->catalog.items);
    free(dataset->statuses);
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
        return bad_input("%s: an error needs at least 2 samples, one to a %s, and there is 1", name,
                         dataset->ensemble->replicas->samples.is_timed ? "file or configuration"
                                                                       : "row");
    if (dataset->rows < 2 * bin)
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
        observables_evaluate(&dataset->plan, dataset->charges, sums, values);
    else
        for (size_t i = 0; i < dataset->width; i++)
            values[i] = dataset->origins[i] + sums[i] / size;
    for (size_t i = 0; i < dataset->catalog.width; i++)
        if (dataset->statuses[i] == STATUS_UNVISITED)
            values[i] = NAN;
}

Jackknife dataset_jackknife(const Dataset *dataset, size_t bin)
{
    const size_t bins = dataset->rows / bin;
    const Jackknife jackknife = jackknife_create(bins, dataset->catalog.width);
    OWNED double *total = memory_allocate(dataset->width, sizeof(double));
    OWNED double *rest = memory_allocate(dataset->width, sizeof(double));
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

Outcome dataset_refuse(const Dataset *dataset, const char *name, Estimator estimator)
{
    const Ensemble *ensemble = dataset->ensemble;
    for (const Replica *run = ensemble->replicas; run < ensemble->replicas + ensemble->count; run++)
        for (Sum sum = 0; ensemble->is_runs && sum < SUM_COUNT; sum++)
            if (!sums_held(&run->results.plan, sum) && measurements[sum].observable != NULL &&
                strcmp(measurements[sum].observable, name) == 0)
                return bad_input(
                    "%s: this run did not measure %s, as %s", run->name, name,
                    sums_apply(&run->results.plan, sum) ? "it was begun by an earlier release"
                    : key_find(name) != NULL ? "its key of that name is off, or its model has none"
                                             : "its model has none");
    OWNED char *names = NULL;
    for (const Observable *one = dataset->catalog.items;
         one < dataset->catalog.items + dataset->catalog.count; one++)
        if (estimator == ESTIMATOR_NONE
                ? one == dataset->catalog.items || strcmp(one->name, one[-1].name) != 0
                : one->is_correlator && one->estimator == estimator)
            memory_append(&names, "%s%s", names != NULL ? ", " : "", one->name);
    if (estimator == ESTIMATOR_NONE)
        report("", "%s: no observable \"%s\" among %s", ensemble->name, name,
               ensemble->is_runs ? names : "the columns that its header names");
    else
        report("", "%s: no %s correlator \"%s\"; this run has %s", ensemble->name,
               estimator_names[estimator], name,
               names != NULL ? names : "none with that estimator");
    return BAD_INPUT;
}

const char *dataset_name(const Dataset *dataset, const Observable *observable, size_t slice)
{
    char *const *names = dataset->ensemble->replicas->samples.names;
    return names != NULL ? names[slice] : observable->name;
}

void dataset_describe(const Dataset *dataset, size_t bin, Table *table)
{
    ensemble_describe(dataset->ensemble, table);
    const size_t bins = dataset->rows / bin, least = dataset->rows / bins;
    const size_t longer = dataset->rows % bins;
    const char *unit = dataset->ensemble->is_runs ? "block" : "row";
    if (longer == 0)
        table_note(table, "jackknife: %zu bins of %zu %s%s", bins, least, unit,
                   least > 1 ? "s" : "");
    else
        table_note(table, "jackknife: %zu bins share the remainder: %zu of %zu %ss and %zu of %zu",
                   bins, bins - longer, least, unit, longer, least + 1);
}
