/* The four tables of worm-mass, each from its line of column names on. docs/analysis.md explains
 * the columns. */
#pragma once

#include "fit/windows.h"
#include "pipeline/base/table.h"

void tables_print_windows(Table *table, const Windows *windows);
void tables_print_average(Table *table, const Windows *windows);
void tables_print_effective(Table *table, const Correlator *correlator, Shape shape);
void tables_print_curve(Table *table, const Correlator *correlator, const FitMethod *method,
                        const Fit *best);
