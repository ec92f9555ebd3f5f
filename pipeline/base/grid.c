#include "pipeline/base/grid.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

double grid_point(const Grid *grid, size_t index)
{
    if (index == 0)
        return grid->from;
    if (index == grid->points - 1)
        return grid->to;
    const double fraction = (double)index / (double)(grid->points - 1);
    char rounded[32];
    const double even =
        (grid->from * (double)(grid->points - 1 - index) + grid->to * (double)index) /
        (double)(grid->points - 1);
    snprintf(rounded, sizeof rounded, "%.12g",
             grid->spacing == GRID_EVEN ? even
                                        : pow(grid->from, 1 - fraction) * pow(grid->to, fraction));
    return strtod(rounded, NULL);
}
