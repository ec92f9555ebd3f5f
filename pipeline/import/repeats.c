/* Finds rows that occur twice, as when a job was restarted from an earlier checkpoint. */
#include <string.h>

#include "pipeline/base/order.h"
#include "pipeline/import/table_checks.h"

/* The fewest equal numbers that show a row to be a copy: so many do not recur by chance. */
enum { TELLING_NUMBERS = 8 };

/* A hash of a row's numbers, as a whole number of 53 bits that a double holds exactly. */
static double hash_row(const double *values, size_t count)
{
    uint64_t hash = 0, bits = 0;
    for (size_t i = 0; i < count; i++) {
        memcpy(&bits, &(double){values[i] + 0.0}, sizeof bits);
        hash = (hash ^ bits ^ bits >> 32) * 0x9E3779B97F4A7C15;
        hash ^= hash >> 29;
    }
    return (double)(hash >> 11);
}

/* Whether the rows from `second` on repeat `needed` different rows from `first` on. A row that
 * equals the one before it, as after a rejected update, is no evidence and is not counted. */
static bool repeats(const double *hashes, size_t rows, size_t first, size_t second, size_t needed)
{
    size_t changes = 0;
    for (size_t i = 0;
         second + i < rows && i < 8 * needed && hashes[first + i] == hashes[second + i]; i++)
        if ((i == 0 || hashes[first + i] != hashes[first + i - 1]) && ++changes == needed)
            return true;
    return false;
}

/* Whether two rows with equal numbers are one measurement given twice, and not a coincidence. They
 * are if they share a configuration number, or if each is the whole content of a file. Rows of
 * different files or replicas also need at least TELLING_NUMBERS columns. */
static bool are_one_sample(const SampleSet *set, size_t first, size_t second)
{
    const Samples *a = sample_set_locate(set, &first), *b = sample_set_locate(set, &second);
    const bool is_wide = a->columns >= TELLING_NUMBERS;
    return (is_wide && set->items->place_kind == PLACE_FILE) ||
           (a->labels != NULL && b->labels != NULL && (a == b || is_wide) &&
            a->labels[first] == b->labels[second]);
}

Outcome repeats_refuse(const SampleSet *set)
{
    const size_t rows = sample_set_rows(set), width = set->items->columns;
    OWNED double *hashes = memory_allocate(rows, sizeof *hashes);
    size_t count = 0, distinct = 1, first = 0, second = rows;
    for (const Samples *table = set->items; table < set->items + set->count; table++)
        for (size_t row = 0; row < table->rows; row++)
            hashes[count++] = hash_row(table->values + row * width, width);
    OWNED size_t *order = order_of(hashes, 1, rows);
    for (size_t i = 1; i < rows; i++)
        distinct += hashes[order[i]] != hashes[order[i - 1]];
    /* Look for copies only if at least a quarter of the rows differ: small counts repeat by
     * chance. */
    for (size_t i = 1; i < rows && 4 * distinct >= rows; i++) {
        const size_t earlier = order[i - 1], later = order[i];
        if (hashes[earlier] == hashes[later] && later < second &&
            (are_one_sample(set, earlier, later) ||
             repeats(hashes, rows, earlier, later, 2 + TELLING_NUMBERS / width))) {
            first = earlier;
            second = later;
        }
    }
    if (second == rows)
        return DONE;
    const Samples *a = sample_set_locate(set, &first), *b = sample_set_locate(set, &second);
    OWNED char *here = samples_place(b, second), *there = samples_place(a, first);
    if (set->items->place_kind == PLACE_FILE)
        return bad_input("%s: not independent of %s: they hold the same numbers", here, there);
    return bad_input(
        "%s: this row repeats %s, as after a restart; remove the rows that occur twice", here,
        there);
}
