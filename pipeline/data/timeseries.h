/* One value of a data set in Monte Carlo time, as finely as it was recorded, for the Gamma method.
 * Time counts rows for tables, and sweeps for run files. */
#pragma once

#include "pipeline/data/dataset.h"

typedef struct TimeSeries {
    double mean;
    Chains chains, replicas;
    double *deviations; /* of each sample from the mean; all 0 if the value is constant */

    /* A table's samples are its rows, and these are 0. A run's are bins of weighted measurements.
     */
    double measurements; /* in all */
    double variance;     /* of one of them */

    double spacing;     /* the mean time between two measurements */
    double sample_time; /* that of a sample */
    double row_time;    /* and that of a row of the data set */
} TimeSeries;

/* What runs bring to their InputKind. The bins of all chains are merged to the longest stride among
 * them, and there are no samples if nothing was measured. */
char *timeseries_name(const Dataset *dataset, size_t value);
void timeseries_of_runs(const Dataset *dataset, size_t value, TimeSeries *series);
