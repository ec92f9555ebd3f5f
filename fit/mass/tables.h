/* The four tables of worm-mass, each from its line of column names on. docs/analysis.md explains
 * the columns. */
#pragma once

#include "fit/mass/windows.h"

/* All that is known of one correlator and one model. */
typedef struct {
    const Correlator *correlator;
    const FitMethod *method;
    const Windows *windows;
    bool with_wavenumber; /* print wavenumber columns, since some model in the table has one */
} Fitted;

typedef void Printer(Table *table, const Fitted *fitted);
Printer tables_print_windows, tables_print_average, tables_print_effective, tables_print_curve;

/* The first slice that has too few neighbours for an effective mass. */
size_t effective_end(const Correlator *correlator, Shape shape);

/* The effective rates at slice t, as a fit that the caller frees. A rate is NAN unless it exists in
 * every sample. A second mass counts t from the far end. */
Fit effective_fit(const Correlator *correlator, Shape shape, size_t t);
