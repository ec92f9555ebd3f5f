/* The tables of worm-reweight --mu. */
#pragma once

#include "fit/lsq/ansatz.h"
#include "pipeline/base/grid.h"
#include "pipeline/data/ensemble.h"

typedef enum { CURVES_CONDENSATE, CURVES_DENSITY, CURVES_CORRELATOR, CURVES_COUNT } CurvesKind;

typedef struct {
    Grid mus;
    CurvesKind kind;
    Shape shape;    /* of the fit to the charged correlator */
    size_t tmin;    /* of every fit, or 0 for the usual one */
    int64_t margin; /* for straighten(), or 0 */

    /* Further tables from the same solution, or NULL: the levels, and curves that are not
     * straightened. */
    Table *levels, *plain;
    Grid plain_mus;
} Curves;

/* An Analysis, whose request is a Curves. */
Outcome curves_print(const Ensemble *ensemble, const void *request, Table *table);
