#include "pipeline/import/table_checks.h"

#include <math.h>
#include <string.h>

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>

#include "pipeline/import/column.h"

/* An outlier is this many times as far from the median as the next row. This is a judgement: such a
 * row makes up nearly the whole error, while the tails of sound data have far smaller gaps. */
static const double OUTLIER_GAP = 15;

/* The fewest rows in which to look for resampling, outliers or an index; fewer show them by
 * chance. */
enum { FEWEST_ROWS = 12 };

/* The fewest pairs of columns in which alternating zeros are taken for imaginary parts. */
enum { FEWEST_PAIRS = 3 };

/* Whether the first row is the mean of the others. A row's distance from that mean is the largest
 * over the columns, in units of their mean absolute deviations. */
static bool is_resampled(const Samples *table)
{
    const size_t rows = table->rows, width = table->columns;
    if (rows < FEWEST_ROWS)
        return false;
    OWNED double *distances = memory_allocate(rows, sizeof *distances),
                 *means = memory_allocate(width, sizeof *means),
                 *spreads = memory_allocate(width, sizeof *spreads);
    /* The loops go row by row, since a long table does not fit in the cache. */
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
    /* The first row counts as the mean if it is `margin` times nearer to it than any other row. Raw
     * data in w columns do that with a probability of about 1 / (rows * margin^w): below 1e-4 for w
     * = 1, and 0.004 / rows for w = 8. It must also be within 4 times the scatter of a bootstrap's
     * mean, which is 1.25 / sqrt(rows) mean absolute deviations. */
    const double margin = width < 8 ? 1e4 / (double)rows + 3 : 2;
    return distances[0] * margin < gsl_stats_min(distances + 1, 1, rows - 1) &&
           distances[0] < 5 / sqrt((double)rows);
}

static Finding look_resampled(CheckInput in)
{
    const SampleSet *set = ((const TableCase *)in.subject)->set;
    for (const Samples *one = set->items; one < set->items + set->count; one++)
        if (one->is_unconverted || is_resampled(one))
            return (Finding){.is_found = true, .place = memory_printf("%s", one->name)};
    return (Finding){0};
}

/* Reports sources that seemed wrongly shifted to t = 0, as noticed before they were averaged. */
static Finding are_misshifted(CheckInput in)
{
    const char *fault = ((const TableCase *)in.subject)->set->items->shift_fault;
    return (Finding){fault != NULL, .fault = fault != NULL ? memory_printf("%s", fault) : NULL};
}

/* Finds a row, or up to 8 rows, that lie far beyond all the others in one column. */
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
    size_t row = gsl_stats_max_index(distances, 1, rows);
    const Samples *table = sample_set_locate(data->set, &row);
    for (size_t i = 0; i < most; i++)
        if (largest[i + 1] > 0 && largest[i] > OUTLIER_GAP * largest[i + 1])
            return (Finding){.is_found = true, .place = samples_place(table, row)};
    return (Finding){0};
}

/* Finds a replica in which a column never changes. With `rate` the most changes per row in any
 * replica, a sound one stays constant with the probability exp(-rate * rows). */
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

/* Whether the columns' names alternate between real and imaginary parts. */
static bool names_pairs(const Samples *table)
{
    size_t i = 0;
    while (table->names != NULL && i < table->columns &&
           name_meaning(table->names[i]) == (i % 2 == 0 ? MEANS_REAL : MEANS_IMAGINARY))
        i++;
    return i == table->columns;
}

/* Whether the columns look like pairs re, im: every second one is zero within errors, while at
 * least two of the others are 10 errors from zero. */
static bool shows_pairs(const SampleSet *set)
{
    size_t clear = 0;
    for (size_t pairs = set->items->columns / 2, i = 0; i < pairs; i++) {
        const ComplexMean mean = sample_set_complex_mean(set, i, pairs);
        if (!mean.is_real)
            return false;
        clear += fabs(mean.value[0]) > 10 * mean.error[0];
    }
    return clear >= 2;
}

/* Whether a column is named as an index, or counts upwards in a table of some size. */
static bool is_index(const Samples *table, size_t column)
{
    const char *name = table->names != NULL ? table->names[column] : "";
    return name_meaning(name) == MEANS_CONFIG || strcmp(name, "sample") == 0 ||
           (table->columns / 2 >= FEWEST_PAIRS && table->rows >= FEWEST_ROWS &&
            column_counts_up((Column){table->values + column, table->columns, table->rows}));
}

bool columns_doubt(const SampleSet *set, const char *name, const char *prefix)
{
    const Samples *table = set->items;
    if (table->is_timed || table->columns == 1)
        return false;
    if (table->columns % 2 == 0 && table->columns / 2 >= FEWEST_PAIRS &&
        (names_pairs(table) || shows_pairs(set))) {
        report(prefix,
               "%s: every second column is %s, as in complex pairs re, im; --columns %zu::2 "
               "takes the real parts, and --columns '%zu:' all",
               name, names_pairs(table) ? "called imaginary" : "zero within errors",
               table->first_column, table->first_column);
        return true;
    }
    size_t column = 0;
    while (column < table->columns && !is_index(table, column))
        column++;
    if (column < table->columns)
        report(prefix,
               "%s: column %zu looks like an index, and not like a time slice; --columns A:B "
               "chooses the slices",
               name, table->first_column + column);
    return column < table->columns;
}
