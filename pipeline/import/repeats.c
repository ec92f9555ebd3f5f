/* Finds rows that occur twice. */
#include "pipeline/import/table_checks.h"

#include <stdlib.h>
#include <string.h>

#include "kernel/run/rng.h"
#include "pipeline/base/memory.h"

/* A stretch of so many numbers, in rows that differ, does not recur by chance. */
enum { TELLING_NUMBERS = 8 };

typedef struct {
    const Samples *table;
    size_t row;
} Place;

static Place locate(const SampleSet *set, size_t row)
{
    const Samples *table = set->items;
    for (; row >= table->rows; table++)
        row -= table->rows;
    return (Place){table, row};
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

Outcome repeats_refuse(const SampleSet *set)
{
    const size_t rows = sample_set_rows(set), width = set->items->columns;
    OWNED uint64_t *hashes = memory_allocate(rows, sizeof *hashes);
    OWNED Hashed *sorted = memory_allocate(rows, sizeof *sorted);
    const bool are_files = set->items->place_kind == PLACE_FILE;
    bool labelled = true;
    for (size_t i = 0, row = 0; i < set->count; i++) {
        const Samples *table = &set->items[i];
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
        const Place a = locate(set, earlier), b = locate(set, later);
        if ((are_files && width >= TELLING_NUMBERS) ||
            (labelled && (a.table == b.table || width >= TELLING_NUMBERS) &&
             a.table->labels[a.row] == b.table->labels[b.row]) ||
            repeats(hashes, rows, earlier, later, 2 + TELLING_NUMBERS / (width + (width == 0)))) {
            first = earlier;
            second = later;
        }
    }
    if (second == rows)
        return DONE;
    const Place a = locate(set, first), b = locate(set, second);
    OWNED char *here = samples_place(b.table, b.row), *there = samples_place(a.table, a.row);
    if (are_files)
        return bad_input("%s: not independent of %s: they hold the same numbers", here, there);
    return bad_input(
        "%s: this row repeats %s, as after a restart; remove the rows that occur twice", here,
        there);
}
