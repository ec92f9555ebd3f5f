#include "pipeline/samples/rows.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include <gsl/gsl_statistics.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/order.h"

Outcome rows_select_columns(const SampleFormat *format, size_t width, const char *place,
                            Selection *selection)
{
    const size_t first = format->first_column > 0 ? format->first_column : selection->first;
    const size_t last = format->last_column > 0 ? format->last_column : width;
    const size_t step = (size_t)fmin(fmax((double)format->column_step, 1), (double)width);
    if (first > width || last > width)
        return bad_input("%s: there is no column %zu: the rows have %zu", place,
                         first > last ? first : last, width);
    *selection = (Selection){first, step, (last - first) / step + 1};
    return DONE;
}

size_t *rows_order(const double *values, size_t stride, size_t count, size_t *ties)
{
    size_t *order = order_of(values, stride, count);
    *ties = 0;
    for (size_t i = 1; i < count; i++)
        *ties += values[order[i] * stride] == values[order[i - 1] * stride];
    return order;
}

void rows_take_labels(Samples *samples)
{
    const size_t columns = --samples->columns;
    samples->origin++;
    samples->labels = memory_allocate(samples->rows, sizeof(double));
    for (size_t row = 0; row < samples->rows; row++) {
        const double *from = samples->values + row * (columns + 1);
        samples->labels[row] = isnan(*from) ? -INFINITY : *from;
        memmove(samples->values + row * columns, from + 1, columns * sizeof(double));
        if (samples->imaginary != NULL)
            memmove(samples->imaginary + row * columns,
                    samples->imaginary + row * (columns + 1) + 1, columns * sizeof(double));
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
    if (samples->imaginary != NULL)
        select_items(samples->imaginary, samples->columns * sizeof(double), samples->rows, places,
                     count);
    select_items(samples->places, sizeof *samples->places, samples->rows, places, count);
    if (samples->labels != NULL)
        select_items(samples->labels, sizeof(double), samples->rows, places, count);
    samples->rows = count;
}

/* Where a number comes twice, there may be several streams one after another, which must not mix.
 */
static void sort_rows(Samples *samples)
{
    size_t row = 1, ties = 0;
    while (row < samples->rows && samples->labels[row] >= samples->labels[row - 1])
        row++;
    if (row >= samples->rows)
        return;
    OWNED size_t *order = rows_order(samples->labels, 1, samples->rows, &ties);
    if (ties > 0)
        return;
    report("note: ", "%s:%u: the configurations are out of order, and have been sorted",
           samples->name, samples->places[row]);
    select_rows(samples, order, samples->rows);
}

static double *transposed(double *values, size_t rows, size_t columns)
{
    double *result = values != NULL ? memory_allocate(rows, columns * sizeof(double)) : NULL;
    for (size_t row = 0; result != NULL && row < rows; row++)
        for (size_t column = 0; column < columns; column++)
            result[column * rows + row] = values[row * columns + column];
    free(values);
    return result;
}

Outcome rows_transpose(Samples *samples)
{
    const size_t slices = samples->rows, rows = samples->columns;
    const double *times = samples->labels;
    if (slices > SAMPLES_MAX_COLUMNS)
        return bad_input("%s: too many slices; the limit is %d", samples->name,
                         SAMPLES_MAX_COLUMNS);
    for (size_t i = 0; times != NULL && i < slices; i++)
        if (times[i] != floor(fmax(*times, 0)) + (double)i || times[i] >= SAMPLES_MAX_COLUMNS)
            return bad_input("%s:%u: the time slice is %.15g, but they must count up in ones, from "
                             "0 or later to at most %d",
                             samples->name, samples->places[i], times[i], SAMPLES_MAX_COLUMNS - 1);
    Samples result = {samples->name,
                      samples->reading,
                      rows,
                      slices,
                      transposed(samples->values, slices, rows),
                      transposed(samples->imaginary, slices, rows),
                      times != NULL,
                      times != NULL ? (size_t)*times : 0,
                      .origin = 1,
                      .place_kind = PLACE_SAMPLE,
                      .places = memory_allocate(rows, sizeof(uint32_t))};
    for (uint32_t row = 0; row < rows; row++)
        result.places[row] = row + 1;
    memory_append(&result.reading, rows > 1 ? " --transpose" : " --stack");
    samples->name = samples->reading = NULL;
    samples->values = samples->imaginary = NULL;
    samples_free(samples);
    *samples = result;
    return DONE;
}

/* Makes raw samples that have the first row as their mean, and the covariance that the rest imply.
 * Returns how many of their spreads the first row is from the middle of the rest, typically. */
static double undo_resampling(double *values, size_t count, size_t width, Resampling kind)
{
    const double factor = kind == RESAMPLED_JACKKNIFE ? 1 - (double)count : sqrt((double)count);
    OWNED double *distances = memory_allocate(width, sizeof *distances);
    for (double *column = values; column < values + width; column++) {
        const double mean = gsl_stats_mean(column + width, width, count);
        const double spread = gsl_stats_sd_m(column + width, width, count, mean);
        distances[column - values] = spread > 0 ? fabs(column[0] - mean) / spread : 0;
        for (size_t row = 1; row <= count; row++)
            column[row * width] = column[0] + factor * (column[row * width] - mean);
    }
    return gsl_stats_median(distances, 1, width);
}

static Outcome make_raw(Samples *samples, Resampling kind)
{
    const size_t count = samples->rows - 1;
    if (count < 2)
        return bad_input("%s: --resampled needs the mean and at least 2 samples", samples->name);
    if (samples->imaginary != NULL)
        undo_resampling(samples->imaginary, count, samples->columns, kind);
    /* A derived quantity has its bias, and a bootstrap its noise. */
    if (undo_resampling(samples->values, count, samples->columns, kind) >
        0.3 + 4.5 / sqrt((double)count)) {
        OWNED char *place = samples_place(samples, 0);
        return bad_input("%s: --resampled needs the mean first, but this is not in the middle of "
                         "the other samples",
                         place);
    }
    select_rows(samples, NULL, count);
    memory_append(&samples->reading, " --resampled %s",
                  kind == RESAMPLED_JACKKNIFE ? "jackknife" : "bootstrap");
    return DONE;
}

Outcome rows_arrange(Samples *samples, const SampleFormat *format)
{
    if (samples->rows <= format->skip)
        return bad_input("%s: --skip %zu leaves nothing of its %zu rows", samples->name,
                         format->skip, samples->rows);
    if (samples->labels != NULL && format->resampled == 0)
        sort_rows(samples);
    if (format->skip > 0)
        select_rows(samples, NULL, samples->rows - format->skip);
    TRY(format->resampled != 0 ? make_raw(samples, format->resampled) : DONE);
    for (size_t i = 0; i < samples->rows * samples->columns; i++) {
        if (isfinite(samples->values[i]) &&
            (samples->imaginary == NULL || isfinite(samples->imaginary[i])))
            continue;
        OWNED char *place = samples_place(samples, i / samples->columns);
        if (format->skip > 0)
            return bad_input(
                "%s: this is no row of numbers, and not among the first %zu configurations", place,
                format->skip);
        return bad_input("%s: column %zu is not a finite number", place, i % samples->columns + 1);
    }
    return DONE;
}
