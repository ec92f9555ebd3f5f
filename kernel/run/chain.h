/* What a Markov chain has under any algorithm: its identity, its countdown to the next measurement
 * of a closed configuration, and the sums of its present batch of steps. A "return" is a visit to a
 * closed configuration. */
#pragma once

#include "kernel/measure/results.h"
#include "kernel/run/archive.h"

typedef struct {
    const Plan *plan; /* the run's parameters; thermalisation may tune mu or the source */
    int32_t index;
    Fault fault; /* the first failure, after which the chain makes no more steps */

    void *tuning;                       /* what this chain has adapted in thermalisation */
    Distribution *tuning_distributions; /* histograms for the search for a coupling, or NULL */

    int64_t thermal_returns; /* closed visits in thermalisation, which set `interval` */
    int32_t interval;  /* closed visits between measurements; 0 until thermalisation sets it */
    int32_t countdown; /* closed visits left until the next measurement */

    double *sums;
    Distribution *distributions; /* the histograms that the steps add to, or NULL for none */
    Series *series;
} Chain;

Fault chain_create(Chain *chain, const Plan *plan, int32_t index, Series *series);
void chain_free(Chain *chain);

/* Seeds a separate generator for each seed, chain, algorithm and point of a scan. */
Rng chain_rng(const Chain *chain);

/* A measured configuration's weight: that of one visit, times the visits between measurements. */
double chain_measuring_weight(const Chain *chain, double return_weight);

/* Adds the scalar observables of one closed configuration to the sums and the time series. */
void chain_measure(Chain *chain, double weight, const double values[SUM_COUNT]);

void chain_serialise(Chain *chain, Archive *archive);
