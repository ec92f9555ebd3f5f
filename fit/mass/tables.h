/* The four tables of worm-mass, each from its line of column names on. docs/analysis.md explains
 * the columns. */
#pragma once

#include "fit/mass/windows.h"
#include "pipeline/base/table.h"

/* All that is known of one correlator and one model. */
typedef struct {
    const Correlator *correlator;
    const FitMethod *method;
    const Windows *windows;
    bool with_wavenumber; /* some model of the table has one */
} Fitted;

typedef void Printer(Table *table, const Fitted *fitted);
Printer tables_print_windows, tables_print_average, tables_print_effective, tables_print_curve;
