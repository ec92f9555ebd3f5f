/* The measurement of a closed configuration: an algorithm describes it, and this module adds
 * the observables and the naive estimators to the chain's sums and time series. */
#pragma once

#include "kernel/measure/vectors.h"
#include "kernel/phi4/slicings.h"
#include "kernel/run/chain.h"

/* Fills in the weight ratio R_(n + earlier) of weights.h for the nt sites at one `place` in space.
 * A site's <r^2> is the value for earlier = 0, and its <r^4> that times the value for 1. */
typedef void ReadSites(void *sites, int32_t place, int32_t earlier, double *values);

typedef struct {
    double lines;                     /* number of lines on links, without the monomers */
    double flux[MODEL_MAX_DIMENSION]; /* lines that run up an axis, less those that run down */
    double r2;                        /* <r^2> given the lines, summed over the sites */
    double pair_variance; /* under sum_q: the variance of the total number of monomer pairs q */
    const Slicings *slicings;
    ReadSites *read;
    void *sites;
} Closed;

void closed_record(const Closed *closed, double return_weight, Chain *chain);

/* Counts visits to closed configurations that all have this weight and `pairs` monomer pairs. */
void closed_count_returns(Chain *chain, int32_t returns, int32_t pairs, double weight);
