/* Runs the independent chains of a plan, with either algorithm, on threads.
 *
 * The chains advance together in short stretches whose ends depend on the plan alone. Between two
 * stretches the results and the saved state say all there is to know, so a run that is restored
 * from them ends with the same bits as one that never stopped. */
#pragma once

#include "kernel/measure/results.h"
#include "kernel/run/action.h"

typedef struct Simulation Simulation;

/* An estimate of the peak bytes of a run, with its results and one saved state. */
double simulation_memory(const Plan *plan);

/* The most threads that a run can use: one for each group of chains that advance together. */
int32_t simulation_teams(const Plan *plan);

/* Makes the chains. They add to `results`, which must outlive them. `isa` must be available. */
Fault simulation_create(Simulation **simulation, Results *results, Isa isa, int32_t threads);
void simulation_free(Simulation *simulation);

/* Runs until each chain has made at least `steps` more steps, and at least one, or has finished. */
Fault simulation_advance(Simulation *simulation, int64_t steps);

/* The steps that each chain has made, and has yet to make, thermalisation included. */
int64_t simulation_steps_done(const Simulation *simulation);
int64_t simulation_steps_left(const Simulation *simulation);

/* Saves every chain's state, as words that mean the same on any machine. The caller frees them. */
Fault simulation_save(const Simulation *simulation, uint32_t **words, size_t *count);

/* Puts a newly created simulation into a saved state. Its results must be those of the moment of
 * saving, extended or not. Words that are no valid state of the plan give FAULT_STATE. */
Fault simulation_restore(Simulation *simulation, const uint32_t *words, size_t count);
