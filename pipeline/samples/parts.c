#include "pipeline/samples/parts.h"

#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics.h>

#include "pipeline/base/memory.h"

/* The chance that a true zero is refused. */
static const double FALSE_ALARM = 1e-4;

/* With very few samples, Student's distribution would let anything pass. */
static const double MOST_ERRORS = 12;

/* So much of the real part may be the rounding of single precision. */
static const double ROUNDING = 1e-6;

/* Long bins, since the rows may be correlated. */
enum { BINS = 32 };

static Outcome check_column(const SampleSet *set, size_t rows, size_t column)
{
    const size_t bins = rows < BINS ? rows : BINS;
    double sums[BINS] = {0}, sizes[BINS] = {0}, scale = 0;
    size_t row = 0;
    for (const Samples *one = set->items; one < set->items + set->count; one++)
        for (size_t own = 0; own < one->rows && one->imaginary != NULL; own++, row++) {
            const size_t at = own * one->columns + column;
            sums[row * bins / rows] += column < one->columns ? one->imaginary[at] : 0;
            sizes[row * bins / rows]++;
            scale += column < one->columns ? fabs(one->values[at]) / (double)rows : 0;
        }
    /* In units of the largest, lest the squares of a steep correlator underflow. */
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
    return bad_input("%s: the numbers are complex, and the imaginary part is not zero: at t = %zu "
                     "it is %.3g with the error %.2g; give --part real or --part imaginary",
                     set->items->name, set->items->first_slice + column, mean, error);
}

Outcome parts_choose(SampleSet *set, Part part)
{
    size_t rows = 0;
    for (const Samples *one = set->items; one < set->items + set->count; one++) {
        if (one->imaginary == NULL && part == PART_IMAGINARY)
            return bad_input("%s: --part imaginary, but the numbers are real", one->name);
        rows += one->imaginary != NULL ? one->rows : 0;
    }
    for (size_t column = 0; rows > 0 && part == 0 && column < set->items->columns; column++)
        TRY(check_column(set, rows, column));
    if (rows > 0 && part == 0)
        report("note: ", "%s: the imaginary part is zero within errors, so the real part is taken",
               set->items->name);
    for (Samples *one = set->items; one < set->items + set->count; one++) {
        if (one->imaginary == NULL)
            continue;
        memory_append(&one->reading, " --part %s", part == PART_IMAGINARY ? "imaginary" : "real");
        free(part == PART_IMAGINARY ? one->values : one->imaginary);
        one->values = part == PART_IMAGINARY ? one->imaginary : one->values;
        one->imaginary = NULL;
    }
    return DONE;
}
