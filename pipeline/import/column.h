/* A column of a user's numbers, and the questions about it that several guesses and checks share.
 */
#pragma once

#include <math.h>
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

/* Contact terms and smearing may move a correlator's peak this many slices away from its source. */
enum { PEAK_TOLERANCE = 2 };

/* The slice at which a correlator is farthest from the baseline, and so where its source is. */
static inline size_t column_peak(Column correlator, double baseline)
{
    size_t peak = 0;
    for (size_t t = 1; t < correlator.count; t++)
        if (fabs(column_at(correlator, t) - baseline) >
            fabs(column_at(correlator, peak) - baseline))
            peak = t;
    return peak;
}
