/* A column of a user's numbers, and the questions about it that the guesses and checks share. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The numbers values[0], values[stride], values[2 * stride], ... */
typedef struct {
    const double *values;
    size_t stride, count;
} Column;

static inline double column_at(Column column, size_t index)
{
    return column.values[index * column.stride];
}

/* How many of the column's numbers are whole. */
size_t column_count_whole(Column column);
bool column_is_whole(Column column);

/* max - min + 1 of a column: the number of different whole numbers that it could hold. */
double column_span(Column column);

/* Whether a column looks like an index: it rises in even steps, or has whole numbers that rise in
 * at least 4 of 5 steps, which allows for restarts. */
bool column_counts_up(Column column);

/* Contact terms and smearing may move a correlator's peak this many slices away from its source. */
enum { PEAK_TOLERANCE = 2 };

/* The slice at which a correlator is farthest from the baseline, and so where its source is. */
size_t column_peak(Column correlator, double baseline);
