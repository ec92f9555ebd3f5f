/* Users' tables as input: each is a chain, whose rows are samples and whose columns are values. */
#include <math.h>
#include <string.h>

#include <gsl/gsl_statistics_double.h>

#include "pipeline/base/memory.h"
#include "pipeline/data/timeseries.h"
#include "pipeline/import/read.h"
#include "pipeline/import/repeats.h"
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
    SCOPED(sample_set_free) SampleSet set = {0};
    TRY(samples_read(paths, count, format, &set));
    for (const Samples *one = set.items + 1; one < set.items + set.count; one++)
        for (const Samples *other = set.items; other < one; other++)
            TRY(check_independent(other, one));
    ensemble->replicas = memory_allocate(set.count, sizeof(Replica));
    for (size_t i = 0; i < set.count; i++)
        ensemble->replicas[ensemble->count++] =
            (Replica){set.items[i].name, .samples = set.items[i]};
    set.count = 0;
    return repeats_refuse(ensemble);
}

static void describe_tables(const Ensemble *ensemble, Table *table)
{
    for (size_t i = 0; i < ensemble->count; i++) {
        const Samples *one = &ensemble->replicas[i].samples;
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

static void fill_tables(Dataset *dataset)
{
    const Ensemble *ensemble = dataset->ensemble;
    const Samples *first = &ensemble->replicas->samples;
    for (size_t i = 0; i < ensemble->count; i++) {
        dataset->rows += ensemble->replicas[i].samples.rows;
        chains_close(&dataset->chains, dataset->rows);
        chains_close(&dataset->replicas, dataset->rows);
    }
    const size_t rows = dataset->rows, width = dataset->width = first->columns;
    dataset->borrows_sums = ensemble->count == 1;
    double *sums = dataset->sums =
        dataset->borrows_sums ? first->values : memory_allocate(rows, width * sizeof(double));
    for (size_t i = 0; i < ensemble->count && !dataset->borrows_sums; i++)
        memcpy(sums + dataset->chains.starts[i] * width, ensemble->replicas[i].samples.values,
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
}

static void evaluate_tables(const Dataset *dataset, const double *sums, double size, double *values)
{
    for (size_t i = 0; i < dataset->width; i++)
        values[i] = dataset->origins[i] + sums[i] / size;
}

/* Columns go by their names, or else count from 1; slices that start after 0 go by their t. */
static char *name_column(const Dataset *dataset, size_t column)
{
    const Samples *first = &dataset->ensemble->replicas->samples;
    return first->names != NULL     ? memory_printf("%s", first->names[column])
           : first->first_slice > 0 ? memory_printf("t%zu", first->first_slice + column)
                                    : memory_printf("%zu", column + 1);
}

static void trace_column(const Dataset *dataset, size_t column, TimeSeries *series)
{
    double *values = series->deviations = memory_allocate(dataset->rows, sizeof *values);
    for (size_t i = 0, count = 0; i < dataset->ensemble->count; i++) {
        const Samples *table = &dataset->ensemble->replicas[i].samples;
        for (size_t row = 0; row < table->rows; row++)
            values[count++] = table->values[row * table->columns + column];
        chains_close(&series->chains, count);
        chains_close(&series->replicas, count);
    }
    /* GSL keeps a running mean, which cannot overflow and is exact for a constant. */
    series->mean = gsl_stats_mean(values, 1, dataset->rows);
    for (size_t row = 0; row < dataset->rows; row++)
        values[row] -= series->mean;
}

const InputKind from_tables = {"row",       "table",         read_tables, describe_tables,
                               fill_tables, evaluate_tables, name_column, trace_column};
