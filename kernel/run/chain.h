/* What a Markov chain has under any algorithm: its identity, its clock for measuring closed
 * configurations, and the sums of the present stretch of steps. */
#pragma once

#include "kernel/measure/results.h"
#include "kernel/run/archive.h"

typedef struct {
    const Plan *plan; /* a search changes its mu or its source between stretches */
    int32_t index;
    Fault fault; /* a chain that has failed stays where it is */

    void *tuning;                       /* what the model's Tuner has learned for this chain */
    Distribution *tuning_distributions; /* the histograms that the Tuner wants filled, or NULL */

    int64_t thermal_returns;
    int32_t interval;  /* returns from one measurement to the next, or 0 until it is tuned */
    int32_t countdown; /* returns until the next */

    double *sums;
    Distribution *distributions; /* the block's, or `sighted`, or NULL */
    Series *series;
} Chain;

Fault chain_create(Chain *chain, const Plan *plan, int32_t index, Series *series);
void chain_free(Chain *chain);

/* A generator of its own for each seed, chain, algorithm and point of a scan. */
Rng chain_rng(const Chain *chain);

/* The weight of a closed configuration that is measured, from that of its return. */
double chain_measuring_weight(const Chain *chain, double return_weight);

/* Adds its scalars to the sums and the time series. */
void chain_measure(Chain *chain, double weight, const double values[SUM_COUNT]);

void chain_serialise(Chain *chain, Archive *archive);
