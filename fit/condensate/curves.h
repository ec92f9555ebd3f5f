/* The tables of worm-reweight --mu. */
#pragma once

#include "fit/lsq/ansatz.h"
#include "pipeline/base/grid.h"
#include "pipeline/data/ensemble.h"

typedef enum { CURVES_CONDENSATE, CURVES_DENSITY, CURVES_CORRELATOR, CURVES_COUNT } CurvesKind;

typedef struct {
    Grid mus;
    CurvesKind kind;
    Shape shape;    /* the model that is fitted to the charged correlator */
    size_t tmin;    /* the first slice of every fit, or 0 for the default */
    int64_t margin; /* the T of --straighten, or 0 for no straightening */

    /* The tables that --save adds, or NULL: the energy levels, and the curves without
     * --straighten. */
    Table *levels, *plain;
    Grid plain_mus;
} Curves;

/* Prints the tables for one ensemble. It is an Analysis for input_analyse(), with a Curves request.
 */
Outcome curves_print(const Ensemble *ensemble, const void *request, Table *table);
