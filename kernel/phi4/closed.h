/* The measurement of a closed configuration: an algorithm describes it, and this module adds
 * the observables and the naive estimators to the chain's sums and time series. */
#pragma once

#include "kernel/measure/vectors.h"
#include "kernel/phi4/slicings.h"
#include "kernel/run/chain.h"

/* Fills in, for each time at one place in space, what one more factor of r^2 is worth on a site
 * with `earlier` of them, up to 2. So <r^2> is the value for 0, and <r^4> that times the next. */
typedef void ReadSites(void *sites, int32_t place, int32_t earlier, double *values);

typedef struct {
    double lines;                     /* along links */
    double flux[MODEL_MAX_DIMENSION]; /* lines that run up an axis, less those that run down */
    double r2;                        /* summed over the sites */
    double pair_variance; /* under sum_q, where the slicings hold <q>: the variance of sum q */
    const Slicings *slicings;
    ReadSites *read;
    void *sites;
} Closed;

void closed_record(const Closed *closed, double return_weight, Chain *chain);

/* Counts visits to closed configurations that all have this weight and so many monomer pairs. */
void closed_count_returns(Chain *chain, int32_t returns, int32_t pairs, double weight);
