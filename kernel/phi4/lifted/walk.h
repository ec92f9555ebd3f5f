/* The lifted worm: a walk on configurations of lines that rejects nothing, and goes on growing or
 * shrinking for as long as it can. docs/algorithms.md derives it. */
#pragma once

#include "kernel/phi4/lifted/state.h"

/* Makes one step, as two random words decide it. This is the definition, which lanes/ matches. */
void walk_step(Walk *walk, uint32_t turn_draw, uint32_t move_draw);
void walk_run(Walk *walk, int32_t steps);

/* Prepares a chain's counters for a batch of steps. */
void walk_open_stretch(Walk *walk);
/* Moves the counts of a batch of steps into the chain's sums. */
void walk_close_stretch(Walk *walk);

/* Measures a closed configuration, by a pass over its sites (closed_measurement.c). */
void walk_measure_closed(Walk *walk);

/* Gives every loop of a closed configuration a new field component (recolour.c). */
void walk_recolour(Walk *walk);

/* Saves or restores a chain, and checks that its lines join up (saving.c). */
void walk_serialise(Walk *walk, Archive *archive);

/* Rebuilds the monomer counts, the flux and each site's line count from the stored lines. */
Fault walk_derive(Walk *walk);

/* Grows the ghost's list of monomers to hold `count` of them. Returns false if memory runs out. */
bool ghost_reserve(Ghost *ghost, uint32_t count);

/* The rate of opening a worm by erasing a monomer of phi*, times `slowdown`. */
static inline double ghost_phi_rate(const Walk *walk)
{
    return walk->rules->boost[ROLE_FIRST] * walk->ghost.pairs;
}

static inline double ghost_real_rate(const Walk *walk)
{
    return walk->rules->boost[walk->rules->lattice.first_real] * walk->ghost.real.count;
}

/* Computes the probabilities and the weight of a step at the ghost, from the number of monomers. */
void ghost_update_rates(Walk *walk);

/* Counts a monomer that appears (change = 1) or goes (-1). The caller updates `ghost.ends`. */
void ghost_add_monomer(Walk *walk, MonomerKind kind, uint32_t site, int32_t change);

/* Adds the pending visits to the ghost to the sums. Their weight depends on the number of monomers
 * alone, so this is done only when that is about to change, or the sums are needed. */
void ghost_count_returns(Walk *walk);

/* Moves the flux bins into the chain's histograms and charged correlator. */
void ghost_flush_flux(Walk *walk);
