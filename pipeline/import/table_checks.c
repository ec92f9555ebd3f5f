/* The checks for what is often wrong with users' tables, and would give a wrong number with a small
 * error. */
#include <math.h>
#include <string.h>

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>

#include "pipeline/base/memory.h"
#include "pipeline/checks/checks.h"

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

Finding suspects_resampled(const History *history)
{
    const Ensemble *ensemble = history->dataset->ensemble;
    for (const Replica *one = ensemble->replicas; one < ensemble->replicas + ensemble->count; one++)
        if (is_resampled(&one->samples))
            return (Finding){.is_found = true, .place = memory_printf("%s", one->name)};
    return (Finding){0};
}

static char *place_of(const History *history, size_t row)
{
    size_t table = 0;
    while (row >= history->replicas.starts[table + 1])
        table++;
    return samples_place(&history->dataset->ensemble->replicas[table].samples,
                         row - history->replicas.starts[table]);
}

/* A row that is far beyond all but a few others. */
Finding suspects_outlier(const History *history)
{
    const size_t rows = chains_rows(history->chains);
    if (rows < FEWEST_ROWS)
        return (Finding){0};
    OWNED double *distances = memory_allocate(rows, sizeof *distances);
    memcpy(distances, history->values, rows * sizeof *distances);
    const double median = gsl_stats_median(distances, 1, rows);
    for (size_t row = 0; row < rows; row++)
        distances[row] = fabs(history->values[row] - median);
    double largest[9];
    const size_t most = rows < 160 ? rows / 20 + 1 : 8;
    gsl_sort_largest(largest, most + 1, distances, 1, rows);
    for (size_t i = 0; i < most; i++)
        if (largest[i + 1] > 0 && largest[i] > OUTLIER_GAP * largest[i + 1])
            return (Finding){.is_found = true,
                             .place = place_of(history, gsl_stats_max_index(distances, 1, rows))};
    return (Finding){0};
}

/* A column that never moves in one table. At the rate of the liveliest, it stays as it is with the
 * probability e^(-rate rows).
 */
Finding suspects_frozen(const History *history)
{
    const Chains tables = history->replicas;
    size_t frozen = 0, still_rows = 0;
    double rate = 0;
    for (size_t table = 0; table < tables.count; table++) {
        size_t moves = 0;
        for (size_t row = tables.starts[table] + 1; row < tables.starts[table + 1]; row++)
            moves += history->values[row] != history->values[row - 1];
        rate = fmax(rate, (double)moves / (double)chain_length(tables, table));
        if (moves == 0 && chain_length(tables, table) > still_rows)
            still_rows = chain_length(tables, frozen = table);
    }
    if (exp(-rate * (double)still_rows) >= history->false_alarm)
        return (Finding){0};
    return (Finding){.is_found = true,
                     .place =
                         memory_printf("%s", history->dataset->ensemble->replicas[frozen].name)};
}
