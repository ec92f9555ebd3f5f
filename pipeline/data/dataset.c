#include "pipeline/data/dataset.h"

#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/spec/keys.h"

Dataset dataset_create(const Ensemble *ensemble)
{
    /* --skip applies here only to runs; tables lost their first rows when they were read. */
    Dataset dataset = {.ensemble = ensemble,
                       .skipped = ensemble_plan(ensemble) != NULL ? ensemble->skip : 0};
    ensemble->kind->fill(&dataset);
    if (dataset.skipped > 0) {
        dataset.whole = memory_allocate(1, sizeof dataset);
        dataset.whole->ensemble = ensemble;
        ensemble->kind->fill(dataset.whole);
    }
    return dataset;
}

void dataset_free(Dataset *dataset)
{
    if (dataset->whole != NULL)
        dataset_free(dataset->whole);
    free(dataset->whole);
    free(dataset->catalog.items);
    free(dataset->statuses);
    free(dataset->systematics);
    free(dataset->borrows_sums ? NULL : dataset->sums);
    free(dataset->sizes);
    free(dataset->origins);
    free(dataset->chains.starts);
    free(dataset->replicas.starts);
}

Outcome dataset_check_bin(const Dataset *dataset, size_t bin)
{
    const char *name = dataset->ensemble->name;
    const Samples *table = dataset->ensemble->tables.items;
    if (dataset->rows < 2)
        return bad_input("%s: an error needs at least 2 samples, one to a %s, and there is 1", name,
                         table != NULL && table->is_timed ? "file or configuration" : "row");
    if (dataset->rows < 2 * bin)
        return bad_input("%s: --bin %zu leaves fewer than 2 bins of the %zu rows", name, bin,
                         dataset->rows);
    return DONE;
}

/* Adds up rows `first` to `end` - 1 into `sums`, and returns the total of their `sizes`. */
static double add_rows(const Dataset *dataset, size_t first, size_t end, double *sums)
{
    double size = 0;
    memset(sums, 0, dataset->width * sizeof(double));
    for (size_t row = first; row < end; row++) {
        size += dataset->sizes[row];
        for (size_t i = 0; i < dataset->width; i++)
            sums[i] += dataset->sums[row * dataset->width + i] -
                       (dataset->origins != NULL ? dataset->origins[i] : 0);
    }
    return size;
}

/* The sums over all rows, from which each jackknife sample subtracts one bin. */
typedef struct {
    const Dataset *dataset;
    double *total, *rest; /* each column's sum over all rows, and without the omitted bin */
    double size;
    double *kept; /* receives the share of the data that each sample keeps */
} Totals;

static void evaluate_sample(void *context, Sample sample, double *values)
{
    const Totals *all = context;
    const Dataset *dataset = all->dataset;
    double size = all->size;
    if (sample.jackknife != NULL) {
        const size_t bins = sample.jackknife->count;
        size -= add_rows(dataset, sample.bin * dataset->rows / bins,
                         (sample.bin + 1) * dataset->rows / bins, all->rest);
        for (size_t i = 0; i < dataset->width; i++)
            all->rest[i] = all->total[i] - all->rest[i];
        all->kept[sample.bin] = size / all->size;
    }
    dataset->ensemble->kind->evaluate(dataset, sample.jackknife != NULL ? all->rest : all->total,
                                      size, values);
    for (size_t i = 0; i < dataset->catalog.width; i++)
        if (dataset->statuses[i] == STATUS_UNVISITED)
            values[i] = NAN;
}

Quantities dataset_jackknife(const Dataset *dataset, size_t bin)
{
    SCOPED(binning_free) Binning binning = binning_create(dataset->rows / bin);
    Jackknife *bins = binning.jackknives[0];
    bins->rows = (double)dataset->rows / (double)bins->count;
    bins->chains.count = 0;
    for (size_t chain = 1; chain <= dataset->chains.count; chain++)
        chains_close(&bins->chains, dataset->chains.starts[chain] * bins->count / dataset->rows);
    OWNED double *total = memory_allocate(dataset->width, sizeof(double));
    OWNED double *rest = memory_allocate(dataset->width, sizeof(double));
    Totals all = {dataset, total, rest, add_rows(dataset, 0, dataset->rows, total), bins->kept};
    Quantities values = quantities_sample(&binning, dataset->catalog.width, evaluate_sample, &all);
    for (size_t i = 0; i < values.count; i++) {
        const Quantity whole = values.items[i];
        const double systematic = dataset->systematics != NULL ? dataset->systematics[i] : 0;
        if (systematic > 0)
            quantities_rescale(&values, i, whole.value,
                               sqrt(fmax(0, pow(whole.error, 2) - pow(systematic, 2))), systematic);
        values.items[i].status = dataset->statuses[i];
    }
    return values;
}

const Observable *dataset_find(const Dataset *dataset, const char *name, Estimator estimator)
{
    const Catalog *catalog = &dataset->catalog;
    const Observable *closed = NULL;
    for (const Observable *one = catalog->items; one < catalog->items + catalog->count; one++) {
        if (strcmp(one->name, name) != 0)
            continue;
        if (one->estimator == (estimator == ESTIMATOR_NONE ? ESTIMATOR_IMPROVED : estimator))
            return one;
        closed = one->estimator == ESTIMATOR_CLOSED ? one : closed;
    }
    return estimator == ESTIMATOR_NONE ? closed : NULL;
}

const Observable *dataset_owner(const Dataset *dataset, size_t value)
{
    const Observable *owner = dataset->catalog.items;
    while (value >= owner->offset + owner->length)
        owner++;
    return owner;
}

const char *dataset_name(const Dataset *dataset, size_t value)
{
    const Samples *table = dataset->ensemble->tables.items;
    return table != NULL && table->names != NULL ? table->names[value]
                                                 : dataset_owner(dataset, value)->name;
}

Outcome dataset_refuse(const Dataset *dataset, const char *name, Estimator estimator)
{
    const Ensemble *ensemble = dataset->ensemble;
    const size_t runs = ensemble->count;
    for (const Replica *run = ensemble->replicas; run < ensemble->replicas + runs; run++)
        for (Sum sum = 0; sum < SUM_COUNT; sum++)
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
        if (estimator == ESTIMATOR_NONE ? one == dataset_find(dataset, one->name, ESTIMATOR_NONE)
                                        : one->is_correlator && one->estimator == estimator)
            memory_append(&names, "%s%s", names != NULL ? ", " : "", one->name);
    if (estimator == ESTIMATOR_NONE)
        report("", "%s: no observable \"%s\" among %s", ensemble->name, name,
               runs > 0 ? names : "the columns that its header names");
    else
        report("", "%s: no %s correlator \"%s\"; this run has %s", ensemble->name,
               estimator_names[estimator], name,
               names != NULL ? names : "none with that estimator");
    return BAD_INPUT;
}

void dataset_describe(const Dataset *dataset, size_t bin, Table *table)
{
    ensemble_describe(dataset->ensemble, table);
    const size_t bins = dataset->rows / bin, least = dataset->rows / bins;
    const size_t longer = dataset->rows % bins;
    const char *unit = dataset->ensemble->kind->row;
    if (longer == 0)
        table_note(table, "jackknife: %zu bins of %zu %s%s", bins, least, unit,
                   least > 1 ? "s" : "");
    else
        table_note(table, "jackknife: %zu bins share the remainder: %zu of %zu %ss and %zu of %zu",
                   bins, bins - longer, least, unit, longer, least + 1);
}

void dataset_note_unsubtracted(const Dataset *dataset, const Observable *observable, Table *table)
{
    const char *ending = strstr(observable->name, "_connected");
    if (ending == NULL || dataset_find(dataset, "condensate", ESTIMATOR_NONE) != NULL)
        return;
    OWNED char *note = memory_printf(
        "%s: nothing was subtracted, as without a source the condensate is 0; if the model is "
        "ordered, the background is still there, so fit it with --model %s+const",
        observable->name, observable->is_even ? "cosh" : "exp2");
    if (table != NULL)
        table_note(table, "%s", note);
    else
        report("note: ", "%s: %s", dataset->ensemble->name, note);
}
