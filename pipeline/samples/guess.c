#include "pipeline/samples/guess.h"

#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_statistics.h>

#include "pipeline/base/memory.h"
#include "pipeline/samples/rows.h"

/* Fewer whole numbers may well differ, or come equally often, by chance. */
enum { FEWEST_SHUFFLED = 20 };

enum { WIDEST_LONG = 32, FEWEST_SLICES = 12, MOST_SLICES = 4096, PROBES = 8 };

static bool is_whole(const Samples *samples, size_t column, size_t first)
{
    for (size_t row = first; row < samples->rows; row++) {
        const double value = samples->values[row * samples->columns + column];
        if (value != floor(value) || !(fabs(value) < 1e12))
            return false;
    }
    return true;
}

/* Upwards are whole numbers that nearly always rise, or any numbers that rise in even steps. Out of
 * order are whole numbers that all differ, beside a column of fractions. */
Counting guess_counting(const Samples *samples, size_t column, size_t first)
{
    if (samples->rows < first + 3 || samples->columns < 2)
        return COUNTS_NOT;
    const size_t rows = samples->rows - first, width = samples->columns;
    const double *values = samples->values + first * width + column;
    const double first_step = values[width] - values[0];
    const bool whole = is_whole(samples, column, first + 1);
    bool even = first_step > 0;
    size_t rises = 0, ties = 0;
    for (size_t row = 1; row < rows && (even || whole); row++) {
        const double step = values[row * width] - values[(row - 1) * width];
        even &= fabs(step - first_step) < 1e-9 * first_step;
        rises += step > 0;
    }
    if (even || (whole && 5 * rises >= 4 * (rows - 1)))
        return COUNTS_UP;
    if (!whole || rows < FEWEST_SHUFFLED || is_whole(samples, (column + 1) % width, first + 1))
        return COUNTS_NOT;
    free(rows_order(values, width, rows, &ties));
    return ties == 0 ? COUNTS_OUT_OF_ORDER : COUNTS_NOT;
}

/* Whether these series are each a correlator: they start with a steady fall, and are more like one
 * another than like themselves a while later. A Markov chain does that only while it settles. */
static bool are_correlators(const double *const *series, size_t count, size_t length, size_t stride)
{
    if (count < 3 || length < FEWEST_SLICES || length > MOST_SLICES)
        return false;
    const size_t falling = length / 3 < FEWEST_SLICES ? length / 3 : FEWEST_SLICES,
                 lag = length / 4;
    double sums[FEWEST_SLICES + 1] = {0};
    size_t alike = 0;
    for (size_t k = 0; k < count; k++) {
        for (size_t t = 0; t <= falling; t++)
            sums[t] += series[k][t * stride];
        for (size_t t = 0; t + lag < length; t++)
            alike += 2 * fabs(series[k][t * stride] - series[(k + 1) % count][t * stride]) <
                     fabs(series[k][t * stride] - series[k][(t + lag) * stride]);
    }
    bool falls = fabs(sums[0]) + fabs(sums[1]) > 2.4 * fabs(sums[falling]);
    for (size_t t = 1; t < falling; t++)
        falls &= fabs(sums[t]) > fabs(sums[t + 1]);
    return falls && 5 * alike > 3 * count * (length - lag);
}

static bool seems_transposed(const Samples *samples, size_t first)
{
    const double *series[PROBES];
    const size_t width = samples->columns - first, count = width < PROBES ? width : PROBES;
    for (size_t k = 0; k < count; k++)
        series[k] = samples->values + first + k * width / count;
    return are_correlators(series, count, samples->rows, samples->columns);
}

Outcome guess_check_table(const Samples *samples)
{
    return !seems_transposed(samples, 0)
               ? DONE
               : bad_input("%s: each column looks like a correlator, with a time slice to a row; "
                           "give --transpose, or --columns %zu: if each row is a sample",
                           samples->name, samples->origin);
}

Outcome guess_check_files(const SampleSet *set)
{
    const double *series[PROBES];
    size_t count = 0;
    for (const Samples *one = set->items; one < set->items + set->count && count < PROBES; one++)
        if (one->columns == 1 && one->rows == set->items->rows)
            series[count++] = one->values;
    return !are_correlators(series, count, set->items->rows, 1)
               ? DONE
               : bad_input("%s: this and the other files each look like one correlator; give "
                           "--stack, or --columns 1 if each is a series of measurements",
                           set->items->name);
}

Outcome guess_refuse_index(const Samples *samples, Counting counting)
{
    const size_t origin = samples->origin;
    OWNED char *other = memory_printf("%s", "");
    if (seems_transposed(samples, 1))
        memory_append(&other,
                      "; if it is the time slice, and each column a sample, give --transpose");
    else if (counting == COUNTS_UP && samples->columns <= 8 && samples->rows <= MOST_SLICES)
        memory_append(
            &other,
            "; if it is the time slice, and each file a sample, give --time %zu --value %zu",
            origin, origin + 1);
    OWNED char *place = samples_place(samples, 0);
    return bad_input("%s: column %zu %s, as an index does: give --columns %zu: to leave it out, "
                     "or --columns %zu: if it is data%s",
                     place, origin,
                     counting == COUNTS_UP ? "counts upwards"
                                           : "numbers the rows, though out of order",
                     origin + 1, origin, other);
}

/* Time slices come equally often, or count up again and again. Returns how much of the variance of
 * the column `value` they explain, or -1 if the column holds none. */
static double weigh_as_time(const Samples *samples, size_t column, size_t value)
{
    const size_t rows = samples->rows, width = samples->columns;
    double low = 0, high = 0;
    gsl_stats_minmax(&low, &high, samples->values + column, width, rows);
    if (low < 0 || high - low < 2 || 1.5 * (high - low + 1) > (double)rows)
        return -1;
    const size_t span = (size_t)(high - low) + 1;
    OWNED double *counts = memory_allocate(span, sizeof(double)),
                 *sums = memory_allocate(span, sizeof(double));
    size_t steps = 0;
    for (const double *row = samples->values; row < samples->values + rows * width; row += width) {
        counts[(size_t)(row[column] - low)]++;
        sums[(size_t)(row[column] - low)] += row[value];
        steps += row > samples->values && row[column] == (row - width)[column] + 1;
    }
    gsl_stats_minmax(&low, &high, counts, 1, span);
    if (4 * steps < 3 * rows && (rows < FEWEST_SHUFFLED || high - low > fmin(2, high / 4)))
        return -1;
    double explained = 0;
    for (size_t t = 0; t < span; t++)
        explained += counts[t] > 0 ? sums[t] * sums[t] / counts[t] : 0;
    return explained;
}

Outcome guess_check_long(const Samples *samples)
{
    const size_t width = samples->columns, origin = samples->origin;
    bool whole[WIDEST_LONG];
    size_t value = width, time = width, config = width;
    for (size_t column = width <= WIDEST_LONG ? width : 0; column-- > 0;)
        value = (whole[column] = is_whole(samples, column, 0)) ? value : column;
    double best = -1, widest = 0;
    for (size_t column = 0; column < width && value < width; column++) {
        const double explained = whole[column] ? weigh_as_time(samples, column, value) : -1;
        time = explained > best ? column : time;
        best = fmax(best, explained);
    }
    if (time == width)
        return DONE;
    for (size_t column = 0; column < width; column++) {
        double low = 0, high = 0;
        if (whole[column] && column != time)
            gsl_stats_minmax(&low, &high, samples->values + column, width, samples->rows);
        config = high - low > widest ? column : config;
        widest = fmax(widest, high - low);
    }
    OWNED char *configs = config < width ? memory_printf("--config %zu", origin + config)
                          : samples->labels != NULL
                              ? memory_printf("--config %zu", origin - 1)
                              : memory_printf("and a column of configurations as --config");
    return bad_input("%s: this looks like one number to a row, with the time slice in column %zu: "
                     "give --time %zu --value %zu %s, or --columns %zu: if each row is a sample",
                     samples->name, origin + time, origin + time, origin + value, configs, origin);
}
