/* The ghost's books: which monomers there are, and how often the head has returned. */
#pragma once

#include "kernel/phi4/lifted/state.h"

/* Makes room for that many ends. Returns false if memory runs out. */
bool ghost_reserve(Ghost *ghost, uint32_t count);

/* The summed rates of taking up a monomer of phi*, and a real one, before the balance. */
static inline double ghost_phi_rate(const Walk *walk)
{
    return walk->rules->boost[ROLE_FIRST] * walk->ghost.pairs;
}

static inline double ghost_real_rate(const Walk *walk)
{
    return walk->rules->boost[walk->rules->lattice.first_real] * walk->ghost.real.count;
}

/* Works out the transition at the ghost from the number of monomers. */
void ghost_update_rates(Walk *walk);

/* A monomer appears (change = 1) or goes (-1). The caller keeps the list of ends. */
void ghost_add_monomer(Walk *walk, MonomerKind kind, uint32_t site, int32_t change);

/* The weight of a return depends on the number of monomers alone, so returns are added to the sums
 * only when that is about to change, or the sums are needed. */
void ghost_count_returns(Walk *walk);

/* Empties the flux bins. */
void ghost_flush_flux(Walk *walk);
