#include "pipeline/import/column.h"

#include <math.h>

#include <gsl/gsl_statistics.h>

size_t column_count_whole(Column column)
{
    size_t count = 0;
    for (size_t row = 0; row < column.count; row++)
        count += column_at(column, row) == floor(column_at(column, row)) &&
                 fabs(column_at(column, row)) < 1e12;
    return count;
}

bool column_is_whole(Column column)
{
    return column_count_whole(column) == column.count;
}

double column_span(Column column)
{
    return gsl_stats_max(column.values, column.stride, column.count) -
           gsl_stats_min(column.values, column.stride, column.count) + 1;
}

bool column_counts_up(Column column)
{
    if (column.count < 3)
        return false;
    const double first_step = column_at(column, 1) - column_at(column, 0);
    bool even = first_step > 0;
    size_t rises = 0;
    for (size_t row = 1; row < column.count; row++) {
        const double step = column_at(column, row) - column_at(column, row - 1);
        even &= fabs(step - first_step) < 1e-9 * first_step;
        rises += step > 0;
    }
    return even || (5 * rises >= 4 * (column.count - 1) &&
                    column_is_whole(
                        (Column){column.values + column.stride, column.stride, column.count - 1}));
}

size_t column_peak(Column correlator, double baseline)
{
    size_t peak = 0;
    double height = fabs(column_at(correlator, 0) - baseline);
    for (size_t t = 1; t < correlator.count; t++)
        if (fabs(column_at(correlator, t) - baseline) > height)
            height = fabs(column_at(correlator, peak = t) - baseline);
    return peak;
}
