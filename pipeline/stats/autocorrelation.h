/* The integrated autocorrelation time of a time series, and whether it can be trusted.
 * docs/autocorrelation.md has the definitions. */
#pragma once

#include "pipeline/stats/timeseries.h"

/* The gravest first. */
typedef enum {
    TAU_UNDEFINED,
    TAU_CONSTANT,
    TAU_NOT_THERMALISED,
    TAU_REPLICAS_DISAGREE,
    TAU_TOO_SHORT,
    TAU_ANTICORRELATED,
    TAU_UNRESOLVED,
    TAU_FAULTS,
} TauFault;

/* Times are in the series' unit. What is not determined is NAN. */
typedef struct {
    double mean;
    double error;
    double tau; /* of single measurements, even if the series is binned */
    double tau_error;
    double window;
    double spacing; /* of the measurements */
    bool faults[TAU_FAULTS];
    double unsettled; /* the time at the start of each replica that is not thermalised */
} Autocorrelation;

Autocorrelation autocorrelation_measure(const TimeSeries *series, double stau);

/* The name of the gravest fault, or "ok". */
const char *autocorrelation_status(const Autocorrelation *result);

/* Warns once of each kind of fault, under the name of the first observable that has it. */
void autocorrelation_warn(const Ensemble *ensemble, const Autocorrelation *results,
                          char *const *names, size_t count);
