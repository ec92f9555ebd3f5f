#include "pipeline/samples/rows.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>

#include "pipeline/base/memory.h"

/* Fewer whole numbers may well differ by chance. */
enum { FEWEST_SHUFFLED = 20 };

/* The order of the values, for the caller to free, and how many equal the one before them. */
static size_t *sort_order(const double *values, size_t stride, size_t count, size_t *ties)
{
    size_t *order = memory_allocate(count, sizeof *order);
    gsl_sort_index(order, values, stride, count);
    *ties = 0;
    for (size_t i = 1; i < count; i++)
        *ties += values[order[i] * stride] == values[order[i - 1] * stride];
    return order;
}

/* Upwards are whole numbers that nearly always rise, or any numbers that rise in even steps. Out of
 * order are whole numbers that all differ, beside a column of fractions. */
Counting rows_counting(const Samples *samples, size_t first)
{
    const size_t rows = samples->rows - first, width = samples->columns;
    const double *values = samples->values + first * width;
    if (rows < 3 || width < 2)
        return COUNTS_NOT;
    const double first_step = values[width] - values[0];
    bool whole = true, even = first_step > 0, fractions = false;
    size_t rises = 0, ties = 0;
    for (const double *value = values + width; value < values + rows * width; value += width) {
        const double step = *value - *(value - width);
        whole &= *value == floor(*value) && fabs(*value) < 1e12;
        even &= fabs(step - first_step) < 1e-9 * first_step;
        fractions |= value[1] != floor(value[1]);
        rises += step > 0;
    }
    if (even || (whole && 5 * rises >= 4 * (rows - 1)))
        return COUNTS_UP;
    if (!whole || !fractions || rows < FEWEST_SHUFFLED)
        return COUNTS_NOT;
    free(sort_order(values, width, rows, &ties));
    return ties == 0 ? COUNTS_OUT_OF_ORDER : COUNTS_NOT;
}

void rows_take_labels(Samples *samples)
{
    const size_t columns = --samples->columns;
    samples->labels = memory_allocate(samples->rows, sizeof(double));
    for (size_t row = 0; row < samples->rows; row++) {
        const double *from = samples->values + row * (columns + 1);
        samples->labels[row] = isnan(*from) ? -INFINITY : *from;
        memmove(samples->values + row * columns, from + 1, columns * sizeof(double));
    }
}

/* Keeps `count` items of `size` bytes: those at these places, or without any, the last ones. */
static void select_items(void *items, size_t size, size_t rows, const size_t *places, size_t count)
{
    OWNED char *copy = places != NULL ? memory_allocate(count, size) : NULL;
    for (size_t i = 0; places != NULL && i < count; i++)
        memcpy(copy + i * size, (char *)items + places[i] * size, size);
    memmove(items, places != NULL ? copy : (char *)items + (rows - count) * size, count * size);
}

static void select_rows(Samples *samples, const size_t *places, size_t count)
{
    select_items(samples->values, samples->columns * sizeof(double), samples->rows, places, count);
    select_items(samples->lines, sizeof *samples->lines, samples->rows, places, count);
    if (samples->labels != NULL)
        select_items(samples->labels, sizeof(double), samples->rows, places, count);
    samples->rows = count;
}

/* Where a number comes twice, there may be several streams one after another, which must not mix.
 */
static void sort_rows(Samples *samples, const char *name)
{
    size_t row = 1, ties = 0;
    while (row < samples->rows && samples->labels[row] >= samples->labels[row - 1])
        row++;
    if (row >= samples->rows)
        return;
    OWNED size_t *order = sort_order(samples->labels, 1, samples->rows, &ties);
    if (ties > 0)
        return;
    report("note: ", "%s:%u: the configurations are out of order, and have been sorted", name,
           samples->lines[row]);
    select_rows(samples, order, samples->rows);
}

/* Makes raw samples that have the first row as their mean, and the covariance that the rest imply.
 */
static void undo_resampling(Samples *samples, Resampling kind)
{
    const size_t count = samples->rows - 1, width = samples->columns;
    const double factor = kind == RESAMPLED_JACKKNIFE ? 1 - (double)count : sqrt((double)count);
    for (double *column = samples->values; column < samples->values + width; column++) {
        const double mean = gsl_stats_mean(column + width, width, count);
        for (size_t row = 1; row <= count; row++)
            column[row * width] = column[0] + factor * (column[row * width] - mean);
    }
    select_rows(samples, NULL, count);
}

Outcome rows_arrange(Samples *samples, const char *name, const SampleFormat *format)
{
    if (samples->labels != NULL && format->resampled == 0)
        sort_rows(samples, name);
    if (format->skip > 0)
        select_rows(samples, NULL, samples->rows - format->skip);
    for (size_t i = 0; format->skip > 0 && i < samples->rows * samples->columns; i++)
        if (isnan(samples->values[i]))
            return bad_input(
                "%s:%u: this is no row of numbers, and not among the first %zu configurations",
                name, samples->lines[i / samples->columns], format->skip);
    if (format->resampled != 0 && samples->rows < 3)
        return bad_input("%s: --resampled needs the mean and at least 2 samples", name);
    if (format->resampled != 0)
        undo_resampling(samples, format->resampled);
    return DONE;
}
