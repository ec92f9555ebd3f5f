/* Points from FROM to TO that are evenly spaced, or evenly spaced in the logarithm. */
#pragma once

#include <stddef.h>

enum { GRID_MAX_POINTS = 10000 };

typedef enum { GRID_EVEN, GRID_LOGARITHMIC } Spacing;

typedef struct {
    double from;
    double to;
    size_t points;
    Spacing spacing;
} Grid;

/* The point with this index, from 0. Points between the ends are rounded to 12 digits, so that
 * 0.001 does not come out as 0.0009999999999999998. */
double grid_point(const Grid *grid, size_t index);
