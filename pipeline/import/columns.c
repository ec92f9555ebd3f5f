#include "pipeline/import/table_checks.h"

#include <gsl/gsl_statistics_double.h>

#include "pipeline/errors/quantity.h"
#include "pipeline/import/guess.h"
#include "pipeline/import/names.h"

enum { FEWEST_PAIRS = 3, FEWEST_COUNTED = 12 };

static bool names_pairs(const Samples *table)
{
    size_t i = 0;
    while (table->names != NULL && i < table->columns &&
           name_meaning(table->names[i]) == (i % 2 == 0 ? MEANS_REAL : MEANS_IMAGINARY))
        i++;
    return i == table->columns;
}

/* The mean of a column, with its error from up to 32 bins. */
static Quantity column_mean(const SampleSet *set, size_t column)
{
    enum { BINS = 32 };
    const size_t rows = sample_set_rows(set), bins = rows < BINS ? rows : BINS;
    double sums[BINS] = {0}, sizes[BINS] = {0};
    size_t row = 0;
    for (const Samples *one = set->items; one < set->items + set->count; one++)
        for (size_t own = 0; own < one->rows; own++, row++) {
            sums[row * bins / rows] += one->values[own * one->columns + column];
            sizes[row * bins / rows]++;
        }
    for (size_t bin = 0; bin < bins; bin++)
        sums[bin] /= sizes[bin];
    return quantity_plain(gsl_stats_mean(sums, 1, bins),
                          gsl_stats_sd(sums, 1, bins) / sqrt((double)bins), STATUS_OK);
}

/* Whether every second column is zero or noise, beside columns that are far from that. */
static bool shows_pairs(const SampleSet *set)
{
    size_t clear = 0;
    for (size_t t = 0; t < set->items->columns; t += 2) {
        const Quantity real = column_mean(set, t), imaginary = column_mean(set, t + 1);
        if (fabs(imaginary.value) > 6 * imaginary.error + 1e-6 * fabs(real.value))
            return false;
        clear += fabs(real.value) > 10 * real.error;
    }
    return clear >= 2;
}

bool columns_doubt(const SampleSet *set, const char *name, const char *prefix)
{
    const Samples *table = set->items;
    if (table->is_timed || table->columns / 2 < FEWEST_PAIRS)
        return false;
    if (table->columns % 2 == 0 && (names_pairs(table) || shows_pairs(set))) {
        report(prefix,
               "%s: every second column is %s, as in complex pairs re, im; --columns %zu::2 "
               "takes the real parts, and --columns '%zu:' all",
               name, names_pairs(table) ? "called imaginary" : "zero within errors",
               table->first_column, table->first_column);
        return true;
    }
    for (size_t i = 0; i < table->columns; i++)
        if ((table->names != NULL && name_meaning(table->names[i]) == MEANS_CONFIG) ||
            (table->rows >= FEWEST_COUNTED &&
             column_counts_up((Column){table->values + i, table->columns, table->rows}))) {
            report(prefix,
                   "%s: column %zu looks like an index, and not like a time slice; "
                   "--columns A:B chooses the slices",
                   name, table->first_column + i);
            return true;
        }
    return false;
}
