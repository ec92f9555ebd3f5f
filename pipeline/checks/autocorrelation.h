/* The integrated autocorrelation times of a data set's time series, and whether they can be
 * trusted. docs/autocorrelation.md has the definitions. */
#pragma once

#include "pipeline/data/dataset.h"

/* One series' mean and autocorrelation time, in rows for tables and in sweeps for runs. What could
 * not be determined is NAN. */
typedef struct {
    char *name;
    size_t value;   /* the observable's index in the data set's array of values */
    Quantity mean;  /* the mean of the series; its status also holds for tau */
    Quantity tau;   /* tau_int of single measurements, even if the series is stored in bins */
    double cutoff;  /* the time up to which the autocorrelation function was summed */
    double spacing; /* the mean time between two measurements */
} Autocorrelation;

typedef struct {
    size_t count;
    Autocorrelation *items;
} Autocorrelations;

/* Finds tau_int of every time series, or only of `wanted` if not NULL, and warns of faults. Refuses
 * an unknown name, and runs that measure at different rates. Free `all` even on failure. */
Outcome autocorrelations_measure(const Dataset *dataset, const char *wanted, double stau,
                                 Autocorrelations *all);
void autocorrelations_free(Autocorrelations *all);
