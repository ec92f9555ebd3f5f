/* A test for autocorrelation that works on ranks, so that no rare large value decides it. */
#pragma once

#include <stdbool.h>

#include "pipeline/errors/chains.h"

/* The ranks of some values, with mean 0 and variance 1. The caller frees them. */
double *unit_ranks(const double *values, size_t count);

/* How many first entries of a chain are tested for thermalisation: a tenth, rounded up. */
static inline size_t chain_start(size_t length)
{
    return length < 2 ? 0 : (length + 9) / 10;
}

/* A rough autocorrelation time, in entries of the series; 0 if not significant. All chains are
 * pooled. Unless `with_starts`, the first tenth of each is left out. */
double rank_tau(Chains chains, const double *ranks, bool with_starts, double false_alarm);
