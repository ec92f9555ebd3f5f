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
