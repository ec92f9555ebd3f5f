/* Users' tables as input: each is a chain, whose rows are samples and whose columns are values. */
#include <math.h>
#include <string.h>

#include <gsl/gsl_statistics_double.h>

#include "pipeline/base/memory.h"
#include "pipeline/data/history.h"
#include "pipeline/import/samples.h"
#include "pipeline/import/table_checks.h"
#include "pipeline/runfile/seal.h"

static Outcome check_independent(const Samples *first, const Samples *second)
{
    const size_t rows = first->rows < second->rows ? first->rows : second->rows;
    if (memcmp(first->values, second->values, rows * first->columns * sizeof(double)) == 0)
        return bad_input("%s: not independent of %s: their first %zu rows are the same",
                         second->name, first->name, rows);
    return DONE;
}

static Outcome read_tables(Ensemble *ensemble, const char *const *paths, size_t count,
                           const SampleFormat *format, Accept accept)
{
    (void)accept;
    for (size_t i = 0; i < count && format->dataset != NULL; i++)
        TRY(seal_recognize(paths[i]) ? seal_verify(paths[i], INT32_MAX) : DONE);
    SampleSet *set = &ensemble->tables;
    TRY(samples_read(paths, count, format, set));
    for (const Samples *one = set->items + 1; one < set->items + set->count; one++)
        for (const Samples *other = set->items; other < one; other++)
            TRY(check_independent(other, one));
    return repeats_refuse(set);
}

static void describe_tables(const Ensemble *ensemble, Table *table)
{
    for (size_t i = 0; i < ensemble->tables.count; i++) {
        const Samples *one = &ensemble->tables.items[i];
        table_note(table, "table: %s, %zu rows of %zu columns", basename(one->name), one->rows,
                   one->columns);
        if (one->reading != NULL && *one->reading != '\0')
            table_note(table, "read as with:%s", one->reading);
        if (one->averaged != NULL)
            table_note(table, "averaged: %s", one->averaged);
        if (one->is_reordered)
            table_note(table, "columns: in the order of the numbers in their names");
    }
}

/* Tables from --show samples state each column's status and systematic error. Among replicas the
 * gravest status and the largest error count. */
static void inherit_from_heads(Dataset *dataset)
{
    const SampleSet *set = &dataset->ensemble->tables;
    for (const Samples *one = set->items; one < set->items + set->count; one++)
        for (size_t i = 0; one->statuses != NULL && i < dataset->width; i++) {
            dataset->statuses[i] = status_worse(dataset->statuses[i], one->statuses[i]);
            if (one->systematics[i] == 0)
                continue;
            if (dataset->systematics == NULL)
                dataset->systematics = memory_allocate(dataset->width, sizeof(double));
            dataset->systematics[i] = fmax(dataset->systematics[i], one->systematics[i]);
        }
}

static void fill_tables(Dataset *dataset)
{
    const Ensemble *ensemble = dataset->ensemble;
    const Samples *first = ensemble->tables.items;
    for (size_t i = 0; i < ensemble->tables.count; i++) {
        dataset->rows += ensemble->tables.items[i].rows;
        chains_close(&dataset->chains, dataset->rows);
        chains_close(&dataset->replicas, dataset->rows);
    }
    const size_t rows = dataset->rows, width = dataset->width = first->columns;
    dataset->borrows_sums = ensemble->tables.count == 1;
    double *sums = dataset->sums =
        dataset->borrows_sums ? first->values : memory_allocate(rows, width * sizeof(double));
    for (size_t i = 0; i < ensemble->tables.count && !dataset->borrows_sums; i++)
        memcpy(sums + dataset->chains.starts[i] * width, ensemble->tables.items[i].values,
               chain_length(dataset->chains, i) * width * sizeof(double));

    /* Sums about the mean keep the digits of small fluctuations, and are exact for a constant. */
    dataset->origins = memory_allocate(width, sizeof(double));
    dataset->sizes = memory_allocate(rows, sizeof(double));
    for (size_t row = 0; row < rows; row++) {
        dataset->sizes[row] = 1;
        for (size_t i = 0; i < width; i++)
            dataset->origins[i] += sums[row * width + i] / (double)rows;
    }
    dataset->catalog = (Catalog){1, width, memory_allocate(1, sizeof(Observable))};
    *dataset->catalog.items = (Observable){.name = "table",
                                           .estimator = ESTIMATOR_CLOSED,
                                           .is_correlator = samples_are_slices(first),
                                           .length = width,
                                           .first = (int64_t)first->first_slice,
                                           .background = NAN};
    dataset->statuses = memory_allocate(width, sizeof(Status));
    inherit_from_heads(dataset);
}

static void evaluate_tables(const Dataset *dataset, const double *sums, double size, double *values)
{
    for (size_t i = 0; i < dataset->width; i++)
        values[i] = dataset->origins[i] + sums[i] / size;
}

/* A column's label: its name, or "t5" for slice 5 if slices start after 0, or its number from 1. */
static char *name_column(const Dataset *dataset, size_t column)
{
    const Samples *first = dataset->ensemble->tables.items;
    return first->names != NULL     ? memory_printf("%s", first->names[column])
           : first->first_slice > 0 ? memory_printf("t%zu", first->first_slice + column)
                                    : memory_printf("%zu", column + 1);
}

static void trace_column(const Dataset *dataset, size_t column, History *history)
{
    double *values = history->deviations = memory_allocate(dataset->rows, sizeof *values);
    for (size_t row = 0; row < dataset->rows; row++)
        values[row] = dataset->sums[row * dataset->width + column];
    history->chains = chains_copy(dataset->chains);
    history->replicas = chains_copy(dataset->replicas);
    /* GSL keeps a running mean, which cannot overflow and is exact for a constant. */
    history->mean = gsl_stats_mean(values, 1, dataset->rows);
    for (size_t row = 0; row < dataset->rows; row++)
        values[row] -= history->mean;
}

const InputKind from_tables = {"row",       "table",         read_tables, describe_tables,
                               fill_tables, evaluate_tables, name_column, trace_column};
