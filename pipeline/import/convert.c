/* Turns samples as they were stored, resampled or complex, into raw and real ones. */
#include <string.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics.h>

#include "pipeline/import/gather.h"

/* The probability that an imaginary part which is truly zero at all slices is refused. */
static const double FALSE_ALARM = 1e-4;

/* An imaginary part this many errors from zero is always refused. This is a judgement: with under
 * about 8 samples, Student's limit is higher, and would let almost anything pass. */
static const double MOST_ERRORS = 12;

/* An imaginary part up to this share of the real part may be rounding: 8 times FLT_EPSILON. */
static const double ROUNDING = 1e-6;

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
    /* The mean of N bootstrap samples scatters by 1/sqrt(N) standard deviations, and may be 4.5
     * times that from the first row. The 0.3 is a judgement, for the bias of a derived quantity:
     * more would let a table without its mean pass, which tests/pipeline/import/awkward.bats tries.
     */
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

/* Refuses a column whose imaginary part, averaged over all chains, is not zero within errors. */
static Outcome check_imaginary(const SampleSet *set, size_t rows, size_t column, bool assumes_parts)
{
    const size_t bins = rows < BINS ? rows : BINS;
    double sums[BINS] = {0}, sizes[BINS] = {0}, scale = 0;
    size_t row = 0;
    for (const Samples *one = set->items; one < set->items + set->count; one++)
        for (size_t own = 0; own < one->rows; own++, row++) {
            const double *number = one->values + 2 * (own * one->columns + column);
            sums[row * bins / rows] += number[1];
            sizes[row * bins / rows]++;
            scale += fabs(number[0]) / (double)rows;
        }
    /* The bins are scaled to at most 1, lest the squares of a tiny correlator underflow. */
    double unit = 0;
    for (size_t bin = 0; bin < bins; bin++)
        unit = fmax(unit, fabs(sums[bin] /= sizes[bin]));
    for (size_t bin = 0; bin < bins && unit > 0; bin++)
        sums[bin] /= unit;
    const double mean = unit * gsl_stats_mean(sums, 1, bins);
    const double error = bins > 1 ? unit * gsl_stats_sd(sums, 1, bins) / sqrt((double)bins) : 0;
    const double limit = gsl_cdf_tdist_Qinv(FALSE_ALARM / 2 / (double)set->items->columns,
                                            fmax(1, (double)bins - 1));
    if (fabs(mean) <= fmin(limit, MOST_ERRORS) * error + ROUNDING * scale)
        return DONE;
    return bad_input(
        "%s: the numbers are complex, and the imaginary part is not zero: at t = %zu "
        "it is %.3g with the error %.2g; give --part real or --part imaginary%s",
        set->items->name, set->items->first_slice + column, mean, error,
        assumes_parts ? ", or if the last axis is two channels, --axes with 0 or 1 for it" : "");
}

Outcome convert_samples(const Gather *gather, SampleSet *set)
{
    const SampleFormat *format = gather->format;
    const size_t columns = set->items->columns, width = columns << gather->is_complex;
    size_t rows = 0;
    for (Samples *one = set->items; one < set->items + set->count; one++) {
        TRY(format->resampled != 0 ? make_raw(one, width, format->resampled) : DONE);
        TRY(check_finite(one, width, format->skip));
        rows += one->rows;
    }
    if (!gather->is_complex || rows == 0)
        return DONE;
    for (size_t column = 0; column < columns; column++)
        TRY(check_imaginary(set, rows, column, gather->assumes_parts));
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
