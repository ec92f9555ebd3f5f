/* One quantity in Monte Carlo time: the series that the checks and the Gamma method look at. It
 * comes from a run's blocks, from its finer time series, or from a table's column. */
#pragma once

#include "pipeline/data/dataset.h"
#include "pipeline/errors/rank_tau.h"

/* One quantity's time series, whose entries are called steps. Time is in rows or in sweeps. */
typedef struct History {
    const Dataset *dataset;
    Chains chains, replicas; /* which steps belong to each chain, and to each input file */
    double mean;
    double *deviations; /* each step's value less the mean; NULL if there is nothing to test */
    double *ranks;      /* the deviations' ranks, scaled to mean 0 and variance 1 */
    double step_time;   /* the Monte Carlo time per entry of the series */
    double row_time;    /* the Monte Carlo time per block or table row */

    /* The number of measurements in all chains; 0 unless this is a run's recorded time series. */
    double measurements;
    double variance; /* the variance of a single measurement */
    double spacing;  /* the mean time between two measurements */
} History;

/* A quantity's row-by-row time series, in units of its spread, from its jackknife with one row per
 * bin. `deviations` is NULL if the quantity is constant or rests on too few events. */
History history_of_rows(const Dataset *dataset, const Quantity *quantity);

/* The finest recorded time series of observable value number `value`. It may be empty. */
History history_of_series(const Dataset *dataset, size_t value);
void history_free(History *history);

/* The name of a run's observable, from malloc, or NULL if it has no recorded time series. */
char *timeseries_name(const Dataset *dataset, size_t value);
/* Fills in a run observable's time series, with all chains rebinned to one bin length. */
void timeseries_of_runs(const Dataset *dataset, size_t value, History *history);
