#include "pipeline/import/columns.h"

#include <math.h>

#include "pipeline/base/memory.h"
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

/* Whether every second column is zero or noise, beside columns that are far from that. */
static bool shows_pairs(const Dataset *dataset)
{
    SCOPED(jackknife_free) Jackknife all = dataset_jackknife(dataset, dataset->rows / 32 + 1);
    size_t clear = 0;
    for (size_t t = 0; t < dataset->width; t += 2) {
        const Estimate real = jackknife_estimate(&all, t),
                       imaginary = jackknife_estimate(&all, t + 1);
        if (fabs(imaginary.value) > 6 * imaginary.error + 1e-6 * fabs(real.value))
            return false;
        clear += fabs(real.value) > 10 * real.error;
    }
    return clear >= 2;
}

bool columns_doubt(const Dataset *dataset, const char *prefix)
{
    const Ensemble *ensemble = dataset->ensemble;
    const Samples *table = &ensemble->replicas->samples;
    if (ensemble->has_columns || table->is_timed || table->columns / 2 < FEWEST_PAIRS)
        return false;
    if (table->columns % 2 == 0 && (names_pairs(table) || shows_pairs(dataset))) {
        report(prefix,
               "%s: every second column is %s, as in complex pairs re, im; --columns %zu::2 "
               "takes the real parts, and --columns '%zu:' all",
               ensemble->name, names_pairs(table) ? "called imaginary" : "zero within errors",
               table->first_column, table->first_column);
        return true;
    }
    for (size_t i = 0; i < table->columns; i++)
        if ((table->names != NULL && name_meaning(table->names[i]) == MEANS_CONFIG) ||
            (table->rows >= FEWEST_COUNTED &&
             guess_counts_up((Column){table->values + i, table->columns, table->rows}))) {
            report(prefix,
                   "%s: column %zu looks like an index, and not like a time slice; "
                   "--columns A:B chooses the slices",
                   ensemble->name, table->first_column + i);
            return true;
        }
    return false;
}
