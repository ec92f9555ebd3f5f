/* One observable of an ensemble in Monte Carlo time, in the form that the Gamma method takes.
 *
 * Time counts rows for text tables, and sweeps for run files. Each table is a replica, and so is
 * each chain of a run. */
#pragma once

#include "pipeline/stats/ensemble.h"

typedef struct {
    size_t replicas;
    size_t *lengths;    /* [replicas] */
    size_t samples;     /* their sum */
    double *deviations; /* [samples]; all 0 if the observable is constant */
    double mean;

    /* A run's samples are bins of weighted measurements. A table's are its rows. */
    bool is_binned;
    int64_t stride;      /* measurements in a sample */
    double spacing;      /* the mean time between two measurements */
    double measurements; /* in all */
    double variance;     /* of a single measurement, if is_binned */
} TimeSeries;

/* The observables that have a series. A table's columns go by their names, or else count from 1;
 * slices that start after 0 go by their t, as t10. */
typedef struct {
    size_t count;
    size_t *indices; /* [count]: a column, or a place in series_sums */
    char **names;    /* [count] */
} SeriesList;

/* Lists them all, or only `wanted` if that is not NULL. It refuses an unknown name, and runs that
 * measure at different rates. The caller frees the list, after a failure too. */
Outcome timeseries_list(const Ensemble *ensemble, const char *wanted, SeriesList *list);
void timeseries_list_free(SeriesList *list);

/* The bins of all chains are merged to the longest stride among them. For runs, the ensemble's
 * `skip` counts blocks, and there are no samples if nothing was measured. */
TimeSeries timeseries_create(const Ensemble *ensemble, size_t index);
void timeseries_free(TimeSeries *series);
