#include "pipeline/data/dataset.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/spec/keys.h"

Dataset dataset_create(const Ensemble *ensemble)
{
    /* Tables have lost their first rows as they were read. */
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
    free(dataset->borrows_sums ? NULL : dataset->sums);
    free(dataset->sizes);
    free(dataset->origins);
    free(dataset->chains.starts);
    free(dataset->replicas.starts);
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
            sums[i] += dataset->sums[row * dataset->width + i] -
                       (dataset->origins != NULL ? dataset->origins[i] : 0);
    }
    return size;
}

static void evaluate(const Dataset *dataset, const double *sums, double size, double *values)
{
    dataset->ensemble->kind->evaluate(dataset, sums, size, values);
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
        const double kept = size - add_rows(dataset, index * dataset->rows / bins,
                                            (index + 1) * dataset->rows / bins, rest);
        for (size_t i = 0; i < dataset->width; i++)
            rest[i] = total[i] - rest[i];
        evaluate(dataset, rest, kept, jackknife_row(&jackknife, index));
        jackknife.kept[index] = kept / size;
    }
    return jackknife;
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
    const char *const *names = dataset->ensemble->replicas->samples.names;
    return names != NULL ? names[value] : dataset_owner(dataset, value)->name;
}

Outcome dataset_refuse(const Dataset *dataset, const char *name, Estimator estimator)
{
    const Ensemble *ensemble = dataset->ensemble;
    const size_t runs = ensemble_plan(ensemble) != NULL ? ensemble->count : 0;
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
