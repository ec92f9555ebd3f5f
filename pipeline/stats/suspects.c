#include "pipeline/stats/suspects.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>

#include "kernel/run/rng.h"
#include "pipeline/base/memory.h"

/* An outlier is this many times as far out as the next row, and then makes up the whole error. */
static const double OUTLIER_GAP = 15;

/* A stretch of so many numbers, in rows that differ, does not recur by chance. */
enum { TELLING_NUMBERS = 8 };

enum { FEWEST_ROWS = 12, EXPECTED_MOVES = 20 };

static size_t count_rows(const Ensemble *ensemble)
{
    size_t rows = 0;
    for (size_t i = 0; i < ensemble->count; i++)
        rows += ensemble->replicas[i].samples.rows;
    return rows;
}

static Suspect locate(const Ensemble *ensemble, size_t row)
{
    const Replica *table = ensemble->replicas;
    for (; row >= table->samples.rows; table++)
        row -= table->samples.rows;
    return (Suspect){table, row};
}

typedef struct {
    uint64_t hash;
    size_t row;
} Hashed;

static int compare_hashed(const void *first, const void *second)
{
    const Hashed *a = first, *b = second;
    return a->hash != b->hash ? (a->hash > b->hash) - (a->hash < b->hash)
                              : (a->row > b->row) - (a->row < b->row);
}

/* Whether the rows from `second` on repeat those from `first` on, for longer than chance allows. A
 * row that merely stays as it was, as after a rejected update, tells nothing. */
static bool repeats(const uint64_t *hashes, size_t rows, size_t first, size_t second, size_t needed)
{
    size_t changes = 0;
    for (size_t i = 0;
         second + i < rows && i < 8 * needed && hashes[first + i] == hashes[second + i]; i++)
        if ((i == 0 || hashes[first + i] != hashes[first + i - 1]) && ++changes == needed)
            return true;
    return false;
}

Outcome suspects_check_repeats(const Ensemble *ensemble)
{
    const size_t rows = count_rows(ensemble), width = ensemble->replicas->samples.columns;
    OWNED uint64_t *hashes = memory_allocate(rows, sizeof *hashes);
    OWNED Hashed *sorted = memory_allocate(rows, sizeof *sorted);
    const bool are_files = ensemble->replicas->samples.place_kind == PLACE_FILE;
    bool labelled = true;
    for (size_t i = 0, row = 0; i < ensemble->count; i++) {
        const Samples *table = &ensemble->replicas[i].samples;
        labelled &= table->labels != NULL;
        for (size_t own = 0; own < table->rows; own++, row++) {
            for (size_t column = 0; column < width; column++)
                hashes[row] = rng_mix_real(hashes[row], table->values[own * width + column]);
            sorted[row] = (Hashed){hashes[row], row};
        }
    }
    qsort(sorted, rows, sizeof *sorted, compare_hashed);
    size_t distinct = 1, first = 0, second = rows;
    for (size_t i = 1; i < rows; i++)
        distinct += sorted[i].hash != sorted[i - 1].hash;
    /* Where a few values make up a table, any stretch may recur. */
    for (size_t i = 1; i < rows && 4 * distinct >= rows; i++) {
        const size_t earlier = sorted[i - 1].row, later = sorted[i].row;
        if (sorted[i].hash != sorted[i - 1].hash || later > second)
            continue;
        const Suspect a = locate(ensemble, earlier), b = locate(ensemble, later);
        if ((are_files && width >= TELLING_NUMBERS) ||
            (labelled && (a.table == b.table || width >= TELLING_NUMBERS) &&
             a.table->samples.labels[a.row] == b.table->samples.labels[b.row]) ||
            repeats(hashes, rows, earlier, later, 2 + TELLING_NUMBERS / (width + (width == 0)))) {
            first = earlier;
            second = later;
        }
    }
    if (second == rows)
        return DONE;
    const Suspect a = locate(ensemble, first), b = locate(ensemble, second);
    OWNED char *here = samples_place(&b.table->samples, b.row),
               *there = samples_place(&a.table->samples, a.row);
    if (are_files)
        return bad_input("%s: not independent of %s: they hold the same numbers", here, there);
    return bad_input(
        "%s: this row repeats %s, as after a restart; remove the rows that occur twice", here,
        there);
}

/* Among raw samples the first is the most central only by chance, and then not by far. */
bool suspects_resampled(const Samples *table)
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
    const double margin = width < TELLING_NUMBERS ? 1e4 / (double)rows + 3 : 2;
    return distances[0] * margin < gsl_stats_min(distances + 1, 1, rows - 1) &&
           distances[0] < 5 / sqrt((double)rows);
}

Suspect suspects_outlier(const Ensemble *ensemble, size_t column)
{
    const size_t rows = count_rows(ensemble), width = ensemble->replicas->samples.columns;
    if (rows < FEWEST_ROWS)
        return (Suspect){0};
    OWNED double *distances = memory_allocate(rows, sizeof *distances),
                 *work = memory_allocate(rows, sizeof *work);
    for (size_t i = 0, row = 0; i < ensemble->count; i++)
        for (size_t own = 0; own < ensemble->replicas[i].samples.rows; own++, row++)
            work[row] = distances[row] = ensemble->replicas[i].samples.values[own * width + column];
    const double median = gsl_stats_median(work, 1, rows);
    for (size_t row = 0; row < rows; row++)
        distances[row] = fabs(distances[row] - median);
    const size_t most = rows < 160 ? rows / 20 + 1 : 8;
    gsl_sort_largest(work, most + 1, distances, 1, rows);
    for (size_t i = 0; i < most; i++)
        if (work[i + 1] > 0 && work[i] > OUTLIER_GAP * work[i + 1])
            return locate(ensemble, gsl_stats_max_index(distances, 1, rows));
    return (Suspect){0};
}

const Replica *suspects_frozen(const Ensemble *ensemble, size_t column)
{
    if (ensemble->count == 1)
        return NULL;
    const Replica *frozen = NULL;
    double rate = 0;
    for (const Replica *one = ensemble->replicas; one < ensemble->replicas + ensemble->count;
         one++) {
        const Samples *table = &one->samples;
        size_t moves = 0;
        for (size_t row = 1; row < table->rows; row++)
            moves += table->values[row * table->columns + column] !=
                     table->values[(row - 1) * table->columns + column];
        rate = fmax(rate, (double)moves / (double)table->rows);
        if (moves == 0 && (frozen == NULL || table->rows > frozen->samples.rows))
            frozen = one;
    }
    return frozen != NULL && rate * (double)frozen->samples.rows > EXPECTED_MOVES ? frozen : NULL;
}
