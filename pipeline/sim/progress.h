/* Says on standard error how far a run has got and how long it has left. A terminal gets one line
 * that is redrawn. Anything else gets a line after a few seconds and after each tenth, if the run
 * is long. */
#pragma once

#include "kernel/run/simulation.h"

typedef struct {
    const Simulation *simulation;
    const Plan *plan;
    const char *name;
    int64_t first_step;
    double started;
    double next_draw;
    bool is_terminal, visible;
} Progress;

Progress progress_begin(const Simulation *simulation, const Plan *plan, const char *name);
void progress_draw(Progress *progress);

/* Makes way for a message. */
void progress_erase(Progress *progress);
