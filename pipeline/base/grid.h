/* Points that are evenly spaced, or so in the logarithm, given on a command line as FROM:TO:POINTS.
 */
#pragma once

#include "pipeline/base/options.h"

enum { GRID_MAX_POINTS = 10000 };

typedef enum { GRID_EVEN, GRID_LOGARITHMIC } Spacing;

typedef struct {
    double from;
    double to;
    size_t points;
    Spacing spacing;
} Grid;

/* A lone number is one point, and an absent option none. A malformed value is rejected. */
Grid grid_option(const Arguments *arguments, size_t option, Spacing spacing);

/* Inner points are rounded to 12 digits, so that 0.001 comes out as 0.001. */
double grid_point(const Grid *grid, size_t index);
