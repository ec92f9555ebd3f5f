/* Prints the four tables of worm-mass. docs/analysis.md explains the columns. */
#pragma once

#include "fit/mass/windows.h"

/* A correlator, the fit method, and its fits on every range of t. */
typedef struct {
    const Correlator *correlator;
    const FitMethod *method;
    const Windows *windows;
    bool with_wavenumber; /* print wavenumber columns, since some model in the table has one */
} Fitted;

typedef void Printer(Table *table, const Fitted *fitted);
Printer tables_print_windows, tables_print_average, tables_print_effective, tables_print_curve;

/* The first t at which too few later slices remain to compute an effective mass. */
size_t effective_end(const Correlator *correlator, Shape shape);

/* The effective masses or wavenumber at slice t, as a fit that the caller frees. Each is NAN unless
 * it exists in every jackknife sample. A backward mass is taken at nt - t. */
Fit effective_fit(const Correlator *correlator, Shape shape, size_t t);
