/* Counts a chain's visits by their flux, the net number of lines forwards in time, at source = 0.
 *
 * The flux has no bound, but moves by one at most in a step. So visits go to bins around it, which
 * are emptied into the block's distributions, and centred again, when the flux reaches their edge
 * and after each batch of steps. */
#pragma once

#include "kernel/run/chain.h"

typedef struct {
    double *bins; /* `size` bins for open configurations, then `size` for closed ones; not owned */
    uint32_t size;
    int64_t centre;                /* the flux of the middle bin */
    double open_unit, closed_unit; /* factors from the bins to the units of the sums */
} FluxBins;

/* The number of bins for the flux in time: room for a change of the charge by 1, if conserved. */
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

/* Empties the flux bins into the histograms and recentres them. Returns the present flux's bin. */
uint32_t flux_flush(FluxBins *flux, uint32_t present, Chain *chain);

/* Moves only the bins of closed configurations into the histograms, before closed_unit changes. */
void flux_flush_returns(FluxBins *flux, Chain *chain);
