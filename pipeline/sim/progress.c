#include "pipeline/sim/progress.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "pipeline/sim/machine.h"

static const double DRAW_SECONDS = 0.25;
enum { LINE_WIDTH = 48 };

Progress progress_begin(const Simulation *simulation, const Plan *plan)
{
    const double now = machine_seconds();
    return (Progress){
        .simulation = simulation,
        .thermal_steps = plan_thermal_steps(plan),
        .first_step = simulation_steps_done(simulation),
        .started = now,
        .next_draw = isatty(STDERR_FILENO) ? now + DRAW_SECONDS : INFINITY,
    };
}

void progress_draw(Progress *progress)
{
    const double now = machine_seconds();
    if (now < progress->next_draw)
        return;
    const int64_t done = simulation_steps_done(progress->simulation);
    const double left = (double)simulation_steps_left(progress->simulation);
    const double rate = (double)(done - progress->first_step) / (now - progress->started);
    const double seconds = ceil(left / rate);
    char line[LINE_WIDTH];
    snprintf(line, sizeof line, "%s: %.1f%% done, %.0f:%02.0f:%02.0f left",
             done < progress->thermal_steps ? "thermalising" : "measuring",
             100 * (double)done / ((double)done + left), floor(seconds / 3600),
             fmod(floor(seconds / 60), 60), fmod(seconds, 60));
    fprintf(stderr, "\r%-*s", LINE_WIDTH, line);
    progress->next_draw = now + DRAW_SECONDS;
    progress->visible = true;
}

void progress_erase(Progress *progress)
{
    if (progress->visible)
        fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
    progress->visible = false;
}
