#include "pipeline/import/table_checks.h"

#include <math.h>
#include <string.h>

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>

#include "pipeline/base/memory.h"

/* An outlier is this many times as far out as the next row, and then makes up the whole error. */
static const double OUTLIER_GAP = 15;

/* In a narrower table, some row is near the mean of all columns by chance. */
enum { WIDE = 8 };

enum { FEWEST_ROWS = 12 };

/* Whether the first row is the mean of the others. Among raw samples the first is the most central
 * only by chance, and then not by far. */
static bool is_resampled(const Samples *table)
{
    const size_t rows = table->rows, width = table->columns;
    if (rows < FEWEST_ROWS)
        return false;
    OWNED double *distances = memory_allocate(rows, sizeof *distances),
                 *means = memory_allocate(width, sizeof *means),
                 *spreads = memory_allocate(width, sizeof *spreads);
    /* Row by row, since a long table does not fit in the cache. */
    for (size_t row = 1; row < rows; row++)
        for (size_t i = 0; i < width; i++)
            means[i] += (table->values[row * width + i] - means[i]) / (double)row;
    for (size_t row = 1; row < rows; row++)
        for (size_t i = 0; i < width; i++)
            spreads[i] += fabs(table->values[row * width + i] - means[i]) / (double)(rows - 1);
    for (size_t row = 0; row < rows; row++)
        for (size_t i = 0; i < width; i++)
            if (spreads[i] > 0)
                distances[row] = fmax(distances[row],
                                      fabs(table->values[row * width + i] - means[i]) / spreads[i]);
    const double margin = width < WIDE ? 1e4 / (double)rows + 3 : 2;
    return distances[0] * margin < gsl_stats_min(distances + 1, 1, rows - 1) &&
           distances[0] < 5 / sqrt((double)rows);
}

static Finding look_resampled(CheckInput in)
{
    const SampleSet *set = ((const TableCase *)in.subject)->set;
    for (const Samples *one = set->items; one < set->items + set->count; one++)
        if (is_resampled(one))
            return (Finding){.is_found = true, .place = memory_printf("%s", one->name)};
    return (Finding){0};
}

/* Passes on what the reader saw of the sources before it averaged them. */
static Finding are_misshifted(CheckInput in)
{
    const char *fault = ((const TableCase *)in.subject)->set->items->misshift;
    return (Finding){fault != NULL, .fault = fault != NULL ? memory_printf("%s", fault) : NULL};
}

static char *place_of(const TableCase *data, size_t row)
{
    size_t table = 0;
    while (row >= data->tables.starts[table + 1])
        table++;
    return samples_place(&data->set->items[table], row - data->tables.starts[table]);
}

/* A row that is far beyond all but a few others. */
static Finding has_outlier(CheckInput in)
{
    const TableCase *data = in.subject;
    const size_t rows = chains_rows(data->tables);
    if (rows < FEWEST_ROWS)
        return (Finding){0};
    OWNED double *distances = memory_allocate(rows, sizeof *distances);
    memcpy(distances, data->column, rows * sizeof *distances);
    const double median = gsl_stats_median(distances, 1, rows);
    for (size_t row = 0; row < rows; row++)
        distances[row] = fabs(data->column[row] - median);
    double largest[9];
    const size_t most = rows < 160 ? rows / 20 + 1 : 8;
    gsl_sort_largest(largest, most + 1, distances, 1, rows);
    for (size_t i = 0; i < most; i++)
        if (largest[i + 1] > 0 && largest[i] > OUTLIER_GAP * largest[i + 1])
            return (Finding){.is_found = true,
                             .place = place_of(data, gsl_stats_max_index(distances, 1, rows))};
    return (Finding){0};
}

/* A column that never moves in one table. At the rate of the liveliest, it stays as it is with the
 * probability e^(-rate rows).
 */
static Finding is_frozen(CheckInput in)
{
    const TableCase *data = in.subject;
    const Chains tables = data->tables;
    size_t frozen = 0, still_rows = 0;
    double rate = 0;
    for (size_t table = 0; table < tables.count; table++) {
        size_t moves = 0;
        for (size_t row = tables.starts[table] + 1; row < tables.starts[table + 1]; row++)
            moves += data->column[row] != data->column[row - 1];
        rate = fmax(rate, (double)moves / (double)chain_length(tables, table));
        if (moves == 0 && chain_length(tables, table) > still_rows)
            still_rows = chain_length(tables, frozen = table);
    }
    if (exp(-rate * (double)still_rows) >= in.false_alarm)
        return (Finding){0};
    return (Finding){.is_found = true, .place = memory_printf("%s", data->set->items[frozen].name)};
}

/* clang-format off */
static const Check table_rows[] = {
    {STATUS_SHARED_CONFIGURATION, shared_configs_test, 1e-3,
     .advice = "each configuration is then one sample"},
    {STATUS_RESAMPLED, look_resampled, .fault =
     "errors are far too small: the first row is the mean of the others, so these look resampled",
     "say --resampled jackknife or --resampled bootstrap"},
    {STATUS_WRONG_MODEL, are_misshifted, .advice = "a source belongs at t = 0"},
};

static const Check column_rows[] = {
    {STATUS_FROZEN, is_frozen, 2e-9,
     .fault = "frozen: this replica never changes, though another does", "leave it out"},
    {STATUS_OUTLIER, has_outlier,
     .fault = "this row is far beyond the others, and decides the result", "see whether it is sound"},
};
/* clang-format on */

const Checklist table_checks = CHECKLIST(table_rows), column_checks = CHECKLIST(column_rows);
