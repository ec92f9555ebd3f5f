/* Turns samples as they were stored, resampled or complex, into raw and real ones. */
#include <string.h>

#include <gsl/gsl_statistics.h>

#include "pipeline/errors/significance.h"
#include "pipeline/import/gather.h"

/* The accepted probability of refusing data whose imaginary part is truly zero at all slices. */
static const double FALSE_ALARM = 1e-4;

/* Data whose imaginary part is this many errors from zero are always refused. This cap is a
 * judgement: with under about 8 samples, Student's t test alone would pass almost anything. */
static const double MOST_ERRORS = 12;

/* An imaginary part up to this share of the real part may be rounding: 8 times FLT_EPSILON. */
static const double FLOAT_ROUNDING = 1e-6;

/* The imaginary part's error comes from this many bins: few, since the rows may be correlated. */
enum { BINS = 32 };

/* Replaces each resampled value x_i by x_0 + f * (x_i - mean of the x_i), where x_0 is the first
 * row and f = 1 - N for N jackknife samples or sqrt(N) for a bootstrap. These raw samples have the
 * mean x_0 and the right covariance. Returns the columns' median of |x_0 - mean| / standard
 * deviation. */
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

static Outcome make_raw(Samples *samples, size_t width, Resampling kind)
{
    const size_t count = samples->rows - 1;
    if (count < 2)
        return bad_input("%s: --resampled needs the mean and at least 2 samples", samples->name);
    /* Refuse a first row that is too far from the others' mean to be the central value. The mean of
     * N bootstrap samples scatters by 1/sqrt(N) standard deviations, and 4.5 times that is allowed.
     * The 0.3, for the bias of a derived quantity, is a judgement held by awkward.bats. */
    if (undo_resampling(samples->values, count, width, kind) > 0.3 + 4.5 / sqrt((double)count)) {
        OWNED char *place = samples_place(samples, 0);
        return bad_input("%s: --resampled needs the mean first, but this is not in the middle of "
                         "the other samples",
                         place);
    }
    samples->rows = count;
    memmove(samples->values, samples->values + width, count * width * sizeof(double));
    memmove(samples->places, samples->places + 1, count * sizeof *samples->places);
    if (samples->labels != NULL)
        memmove(samples->labels, samples->labels + 1, count * sizeof(double));
    return DONE;
}

static Outcome check_finite(const Samples *samples, size_t width, size_t skip)
{
    size_t i = 0;
    while (i < samples->rows * width && isfinite(samples->values[i]))
        i++;
    if (i == samples->rows * width)
        return DONE;
    OWNED char *place = samples_place(samples, i / width);
    return skip > 0
               ? bad_input(
                     "%s: this is no row of numbers, and not among the first %zu configurations",
                     place, skip)
               : bad_input("%s: this sample is not finite", place);
}

ComplexMean sample_set_complex_mean(const SampleSet *set, size_t index, size_t count)
{
    const size_t rows = sample_set_rows(set), bins = rows < BINS ? rows : BINS;
    double sums[2][BINS] = {0}, sizes[BINS] = {0}, scale = 0;
    size_t row = 0;
    for (const Samples *one = set->items; one < set->items + set->count; one++)
        for (size_t own = 0; own < one->rows; own++, row++) {
            const double *number = one->values + 2 * (own * count + index);
            sums[0][row * bins / rows] += number[0];
            sums[1][row * bins / rows] += number[1];
            sizes[row * bins / rows]++;
            scale += fabs(number[0]) / (double)rows;
        }
    ComplexMean mean = {0};
    for (size_t part = 0; part < 2; part++) {
        /* The bins are scaled to at most 1, lest the squares of a tiny correlator underflow. */
        double *means = sums[part], unit = 0;
        for (size_t bin = 0; bin < bins; bin++)
            unit = fmax(unit, fabs(means[bin] /= sizes[bin]));
        for (size_t bin = 0; bin < bins && unit > 0; bin++)
            means[bin] /= unit;
        mean.value[part] = unit * gsl_stats_mean(means, 1, bins);
        mean.error[part] = bins > 1 ? unit * gsl_stats_sd(means, 1, bins) / sqrt((double)bins) : 0;
    }
    const double limit = significant_errors(bins > 1 ? bins : 2, FALSE_ALARM / (double)count);
    mean.is_real =
        fabs(mean.value[1]) <= fmin(limit, MOST_ERRORS) * mean.error[1] + FLOAT_ROUNDING * scale;
    return mean;
}

Outcome convert_samples(const Gather *gather, SampleSet *set)
{
    const SampleFormat *format = gather->format;
    const size_t columns = set->items->columns, width = columns << gather->is_complex;
    for (Samples *one = set->items; one < set->items + set->count; one++) {
        TRY(format->resampled != 0 ? make_raw(one, width, format->resampled) : DONE);
        TRY(check_finite(one, width, format->skip));
    }
    if (!gather->is_complex)
        return DONE;
    for (size_t t = 0; t < columns; t++) {
        const ComplexMean mean = sample_set_complex_mean(set, t, columns);
        if (!mean.is_real)
            return bad_input(
                "%s: the numbers are complex, and the imaginary part is not zero: at t = "
                "%zu it is %.3g with the error %.2g; give --part real or --part imaginary%s",
                set->items->name, set->items->first_slice + t, mean.value[1], mean.error[1],
                gather->assumes_parts
                    ? ", or if the last axis is two channels, --axes with 0 or 1 for it"
                    : "");
    }
    report("note: ", "%s: the imaginary part is zero within errors, so the real part is taken",
           set->items->name);
    for (Samples *one = set->items; one < set->items + set->count; one++) {
        for (size_t i = 0; i < one->rows * columns; i++)
            one->values[i] = one->values[2 * i];
        one->values = memory_resize(one->values, one->rows * columns, sizeof(double));
        one->reading = dictionary_printf(one->words, "%s --part real", one->reading);
    }
    return DONE;
}
