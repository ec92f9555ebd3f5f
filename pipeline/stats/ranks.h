/* Tests of one quantity's rows for correlation and for drift.
 *
 * They pool all chains, since each may have only a few rows, and use ranks, so that rare large
 * values do not set them off. `chance` is that of a false alarm on independent rows. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t count;
    const size_t *starts; /* [count + 1] rows */
} Chains;

static inline size_t chain_length(Chains chains, size_t chain)
{
    return chains.starts[chain + 1] - chains.starts[chain];
}

size_t chains_longest(Chains chains);

/* Replaces values by their ranks, with mean 0 and variance 1. Returns false if all are equal. */
bool ranks_take(double *series, size_t count);

/* About the autocorrelation time in rows, or 0 where no correlation is significant. */
double ranks_memory(Chains chains, const double *ranks, double chance);

/* The rows to leave out at the start of each chain because they differ from the later ones, or 0.
 */
size_t ranks_drifting_rows(Chains chains, const double *ranks, double chance);

/* The same, for first values that are far out, in at least so many chains. */
size_t far_starts(Chains chains, const double *series, size_t fewest_chains);

/* The same, for a slope that many independent chains have in common, however long their memory. It
 * is the length of the chains unless the drift is seen to end. */
size_t common_drift(Chains chains, const double *series, double chance);
