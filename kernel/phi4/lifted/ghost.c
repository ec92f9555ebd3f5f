/* The bookkeeping at the ghost site: which monomers exist, and how often the head has returned. */
#include "kernel/phi4/lifted/walk.h"

#include <stdlib.h>

bool ghost_reserve(Ghost *ghost, uint32_t count)
{
    if (count <= ghost->capacity)
        return true;
    const uint32_t capacity = count + count / 2 + 16;
    uint32_t *ends = realloc(ghost->ends, capacity * sizeof *ends);
    if (ends == NULL)
        return false;
    ghost->ends = ends;
    ghost->capacity = capacity;
    return true;
}

void ghost_update_rates(Walk *walk)
{
    const Rules *rules = walk->rules;
    Ghost *ghost = &walk->ghost;
    const double e = (ghost_phi_rate(walk) + ghost_real_rate(walk)) / rules->slowdown;
    const Transition transition = transition_make(rules->ghost_k, e);
    ghost->grow[MODE_GROW] = transition.grow[MODE_GROW];
    ghost->grow[MODE_SHRINK] = transition.grow[MODE_SHRINK];
    ghost->weight = transition.weight;
    walk->flux.closed_unit = ghost->weight;
}

void ghost_count_returns(Walk *walk)
{
    Ghost *ghost = &walk->ghost;
    const int32_t returns = (int32_t)(ghost->counted - walk->head.countdown);
    const uint32_t pairs =
        walk->rules->lattice.first_real == 0 ? ghost->real.count / 2 : ghost->pairs;
    closed_count_returns(walk->chain, returns, (int32_t)pairs, ghost->weight);
    ghost->counted = walk->head.countdown;
}

/* Where the charge is conserved, the time from the tail of phi to its head is the flux modulo nt.
 * So the flux bins also give the charged correlator. */
void ghost_flush_flux(Walk *walk)
{
    const Plan *plan = walk->chain->plan;
    FluxBins *flux = &walk->flux;
    if (sums_apply(plan, SUM_SECTORS)) {
        double *charged = walk->chain->sums + sums_column(plan, SUM_CHARGED, 0);
        const int64_t nt = plan->model.nt, first = (flux->centre - flux_middle(flux)) % nt + nt;
        for (int64_t bin = 0; bin < flux->size; bin++)
            if (flux->bins[bin] > 0)
                charged[(first + bin) % nt] += flux->bins[bin] * flux->open_unit;
    }
    walk->head.flux_bin = flux_flush(flux, walk->head.flux_bin, walk->chain);
}

/* Changes the number of monomers of phi* or of a real component, and the ghost site's rates. */
static void change_count(Walk *walk, MonomerKind kind, uint32_t site, int32_t change)
{
    ghost_count_returns(walk);
    if (walk->chain->plan->model.source == 0)
        flux_flush_returns(&walk->flux, walk->chain);
    if (kind == MONOMER_REAL)
        fenwick_add(&walk->ghost.real, site, change);
    else
        walk->ghost.pairs += (uint32_t)change;
    ghost_update_rates(walk);
}

void ghost_add_monomer(Walk *walk, MonomerKind kind, uint32_t site, int32_t change)
{
    if (kind != MONOMER_PHI)
        change_count(walk, kind, site, change);
    histogram_add_monomer(&walk->histogram, kind, site, change);
}
