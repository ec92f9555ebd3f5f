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

/* Inner points are rounded to 12 digits, so that 0.001 comes out as 0.001. */
double grid_point(const Grid *grid, size_t index);
