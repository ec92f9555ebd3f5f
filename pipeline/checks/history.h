/* One quantity in Monte Carlo time: the one kind of series that the checks look at, be it from a
 * run's blocks, its time series or a table's column. */
#pragma once

#include "pipeline/data/dataset.h"

typedef struct History {
    const Dataset *dataset;
    Chains chains, replicas; /* borrowed */
    double
        *values;   /* deviations from the mean, of one variance; NULL if there is nothing to test */
    double *ranks; /* of those, with mean 0 and variance 1, so that no rare large value decides */
    double row_length; /* of one of its steps, in rows of the data set */

    /* The same with the rows that --skip left out, if they are still known. */
    const struct History *whole;

    double false_alarm; /* the probability with which the check at hand may fire on healthy data */

    /* How its error is found: by a jackknife with such bins, or by the Gamma method. */
    size_t bin;
    const struct Autocorrelation *autocorrelation;
} History;

/* Of one of the catalog's values, from the jackknife that leaves out single rows. */
History history_of_rows(const Dataset *dataset, const Jackknife *rows, size_t value);

/* Of deviations that are not all 0, which it copies. */
History history_create(const Dataset *dataset, Chains chains, Chains replicas,
                       const double *deviations, double row_length);
void history_free(History *history);

/* The steps of a chain in which a drift is sought: its first tenth, rounded up. */
static inline size_t history_start(size_t length)
{
    return length < 2 ? 0 : (length + 9) / 10;
}

/* About the autocorrelation time in steps, or 0 where no correlation is significant. It pools the
 * chains, since each may have only a few steps, and may leave out their starts. */
double history_tau(const History *history, bool with_starts, double false_alarm);
