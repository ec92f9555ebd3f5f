/* Counts a chain's visits by their flux, at source = 0.
 *
 * The flux has no bound, but moves by one at most in a step. So visits go to bins around it,
 * which are emptied into the block's distributions, and centred again, when the flux reaches their
 * edge and at the end of a stretch. */
#pragma once

#include "kernel/run/chain.h"

typedef struct {
    double *bins; /* `size` of open visits, and `size` of returns; not owned */
    uint32_t size;
    int64_t centre;                /* the flux of the middle bin */
    double open_unit, closed_unit; /* turn the bins into the units of the sums */
} FluxBins;

/* Wide enough for a worm that moves between two sectors. Without sectors they never move. */
static inline uint32_t flux_size(const Plan *plan)
{
    return !sums_apply(plan, SUM_SECTORS) ? 4 : 2 * (uint32_t)plan->model.nt + 256;
}

static inline uint32_t flux_middle(const FluxBins *flux)
{
    return flux->size / 2;
}

static inline bool flux_at_edge(const FluxBins *flux, uint32_t present)
{
    return present == 0 || present == flux->size - 1;
}

/* Empties the bins, and returns the new bin of the present flux. */
uint32_t flux_flush(FluxBins *flux, uint32_t present, Chain *chain);

/* Empties those of the returns alone, before their unit changes. */
void flux_flush_returns(FluxBins *flux, Chain *chain);
