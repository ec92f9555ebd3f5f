/* One line on standard error, redrawn in place, that says how far a run has got and how long it
 * has left. It is silent unless that is a terminal. */
#pragma once

#include "kernel/run/simulation.h"

typedef struct {
    const Simulation *simulation;
    int64_t thermal_steps;
    int64_t first_step;
    double started;
    double next_draw; /* INFINITY without a terminal */
    bool visible;
} Progress;

Progress progress_begin(const Simulation *simulation, const Plan *plan);
void progress_draw(Progress *progress);

/* Makes way for a message. */
void progress_erase(Progress *progress);
