/* One quantity in Monte Carlo time: the series that the checks and the Gamma method look at. It
 * comes from a run's blocks, from its finer time series, or from a table's column. */
#pragma once

#include "pipeline/data/dataset.h"
#include "pipeline/errors/rank_tau.h"

/* A series of steps in Monte Carlo time. Times count rows for tables, and sweeps for runs. */
typedef struct History {
    const Dataset *dataset;
    Chains chains, replicas; /* which steps belong to each chain, and to each input file */
    double mean;
    double *deviations; /* each step's value less the mean; NULL if there is nothing to test */
    double *ranks;      /* the deviations' ranks, scaled to mean 0 and variance 1 */
    double step_time;   /* the time that one step of the history covers */
    double row_time;    /* the time that one row of the data set covers */

    /* Only for a run's time series, whose steps are bins of weighted measurements: */
    double measurements; /* the number of measurements in all chains */
    double variance;     /* the variance of a single measurement */
    double spacing;      /* the mean time between two measurements */
} History;

/* The history of a quantity whose jackknife leaves out single rows, in units of its spread. It has
 * no deviations if the quantity is constant, or is not ok for lack of events. */
History history_of_rows(const Dataset *dataset, const Quantity *quantity);

/* The finest recorded history of one of the catalog's values. It may have no steps. */
History history_of_series(const Dataset *dataset, size_t value);
void history_free(History *history);

/* InputKind's name_series() and trace() for run files, in timeseries.c. The bins of all chains are
 * merged to the longest stride among them. */
char *timeseries_name(const Dataset *dataset, size_t value);
void timeseries_of_runs(const Dataset *dataset, size_t value, History *history);
