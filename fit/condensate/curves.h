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
    int64_t margin; /* the slices that straighten() spares at each end, or 0 for none */

    /* Further tables from the same solution, or NULL: the levels, and curves that are not
     * straightened. */
    Table *levels, *plain;
    Grid plain_mus;
} Curves;

/* Prints the tables for one ensemble. It is an Analysis for input_analyse(), with a Curves request.
 */
Outcome curves_print(const Ensemble *ensemble, const void *request, Table *table);
