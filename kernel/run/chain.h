/* What a Markov chain has under any algorithm: its identity, its countdown to the next measurement
 * of a closed configuration, and the sums of its present stretch of steps. A "return" is a visit to
 * a closed configuration. */
#pragma once

#include "kernel/measure/results.h"
#include "kernel/run/archive.h"

typedef struct {
    const Plan *plan; /* a search may change the plan's mu or source between stretches */
    int32_t index;
    Fault fault; /* the first failure, after which the chain makes no more steps */

    void *tuning;                       /* what the model's Tuner has learned for this chain */
    Distribution *tuning_distributions; /* the histograms that the Tuner wants filled, or NULL */

    int64_t thermal_returns; /* returns counted in thermalisation, from which `interval` is set */
    int32_t interval;  /* returns between two measurements; 0 until thermalisation has set it */
    int32_t countdown; /* returns left until the next measurement */

    double *sums;
    Distribution *distributions; /* the histograms that the steps add to, or NULL for none */
    Series *series;
} Chain;

Fault chain_create(Chain *chain, const Plan *plan, int32_t index, Series *series);
void chain_free(Chain *chain);

/* Seeds a separate generator for each seed, chain, algorithm and point of a scan. */
Rng chain_rng(const Chain *chain);

/* The weight of a measured configuration: that of one visit to it, times the chain's interval. */
double chain_measuring_weight(const Chain *chain, double return_weight);

/* Adds the scalar observables of one closed configuration to the sums and the time series. */
void chain_measure(Chain *chain, double weight, const double values[SUM_COUNT]);

void chain_serialise(Chain *chain, Archive *archive);
