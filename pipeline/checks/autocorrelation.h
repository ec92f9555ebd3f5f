/* The integrated autocorrelation times of a data set's time series, and whether they can be
 * trusted. docs/autocorrelation.md has the definitions. */
#pragma once

#include "pipeline/data/timeseries.h"
#include "pipeline/errors/gamma.h"

/* Times are in the series' unit. What is not determined is NAN. */
typedef struct Autocorrelation {
    char *name;
    size_t value; /* of the catalog */
    Status status;
    Estimate mean;
    double tau; /* of single measurements, even if the series is binned */
    double tau_error;
    double cutoff;
    double spacing;     /* of the measurements */
    Gamma gamma, usual; /* in samples: with the user's S, and with the default */
} Autocorrelation;

typedef struct {
    size_t count;
    Autocorrelation *items;
} Autocorrelations;

/* Of every series, or only of `wanted` if that is not NULL, with warnings. It refuses an unknown
 * name, and runs that measure at different rates. The caller frees them, after a failure too. */
Outcome autocorrelations_measure(const Dataset *dataset, const char *wanted, double stau,
                                 Autocorrelations *all);
void autocorrelations_free(Autocorrelations *all);
