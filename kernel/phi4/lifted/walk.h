/* The lifted worm: a walk on configurations of lines that rejects nothing, and goes on growing or
 * shrinking for as long as it can. docs/algorithms.md derives it. */
#pragma once

#include "kernel/phi4/lifted/state.h"

/* One step, as two random words decide it. This is the definition, which the vector lanes match. */
void walk_step(Walk *walk, uint32_t turn_draw, uint32_t move_draw);
void walk_run(Walk *walk, int32_t steps);

/* Before and after the steps of a stretch. */
void walk_open_stretch(Walk *walk);
void walk_close_stretch(Walk *walk);

/* Measures a closed configuration, by a pass over its sites (closed_measurement.c). */
void walk_measure_closed(Walk *walk);

/* Gives every loop of a closed configuration a new colour (recolour.c). */
void walk_recolour(Walk *walk);

/* Saves or restores a chain, and checks that its lines join up (saving.c). */
void walk_serialise(Walk *walk, Archive *archive);

/* Rebuilds the monomer counts, the flux and each site's n from lines that were laid or read. */
Fault walk_derive(Walk *walk);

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
