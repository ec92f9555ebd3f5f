/* The integrated autocorrelation time of a time series, and whether it can be trusted.
 * docs/autocorrelation.md has the definitions. */
#pragma once

#include "pipeline/stats/status.h"
#include "pipeline/stats/timeseries.h"

/* Times are in the series' unit. What is not determined is NAN. */
typedef struct {
    double mean;
    double error;
    double tau; /* of single measurements, even if the series is binned */
    double tau_error;
    double window;
    double spacing; /* of the measurements */
    bool faults[STATUS_COUNT];
    double unsettled; /* the time at the start of each replica that is not thermalised */
} Autocorrelation;

Autocorrelation autocorrelation_measure(const TimeSeries *series, double stau);

/* The gravest fault. */
Status autocorrelation_status(const Autocorrelation *result);

/* Adds the faults that the inputs have as a whole. Then warns once of each kind of fault, under the
 * name of the first observable that has it. */
void autocorrelation_review(const Ensemble *ensemble, const SeriesList *list,
                            Autocorrelation *results);
