#include "pipeline/base/grid.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { GRID_FIELDS = 3 };

/* Returns how many numbers the text holds between colons, or 0 if it holds other text. */
static size_t read_fields(const char *text, Spacing spacing, double fields[GRID_FIELDS])
{
    for (size_t count = 0; count < GRID_FIELDS; count++) {
        char *end = NULL;
        fields[count] = strtod(text, &end);
        if (end == text || !isfinite(fields[count]) ||
            (spacing == GRID_LOGARITHMIC && !(fields[count] >= DBL_MIN)) ||
            (*end != ':' && *end != '\0'))
            return 0;
        if (*end == '\0')
            return count + 1;
        text = end + 1;
    }
    return 0;
}

Grid grid_option(const Arguments *arguments, size_t option, Spacing spacing)
{
    const char *text = arguments->values[option];
    if (text == NULL)
        return (Grid){0};
    const char *name = arguments->program->options[option].name;
    double fields[GRID_FIELDS];
    const size_t count = read_fields(text, spacing, fields);
    if (count == 1)
        return (Grid){fields[0], fields[0], 1, spacing};
    if (count != GRID_FIELDS)
        arguments_reject(arguments, "--%s needs FROM:TO:POINTS or one number%s, not \"%s\"", name,
                         spacing == GRID_LOGARITHMIC ? ", all above 0" : "", text);
    const double points = fields[2];
    const int fewest = fields[0] == fields[1] ? 1 : 2;
    if (points != floor(points) || points < fewest || points > GRID_MAX_POINTS)
        arguments_reject(arguments, "--%s %s: POINTS must be a whole number from %d to %d", name,
                         text, fewest, GRID_MAX_POINTS);
    return (Grid){fields[0], fields[1], (size_t)points, spacing};
}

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
