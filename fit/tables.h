/* The four tables of worm-mass, each from its line of column names on. docs/analysis.md explains
 * the columns. */
#ifndef FIT_TABLES_H
#define FIT_TABLES_H

#include "fit/windows.h"

void tables_print_windows(const Windows *windows);
void tables_print_average(const Windows *windows);
void tables_print_effective(const Correlator *correlator, Shape shape);
void tables_print_curve(const Correlator *correlator, const FitMethod *method,
                        const Window *window);

#endif
