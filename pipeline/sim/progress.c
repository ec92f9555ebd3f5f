/* A run's progress. A terminal gets one line that is redrawn. A log gets a line after a few seconds
 * and after each tenth of the run, if the run is long. */
#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "pipeline/sim/job.h"
#include "pipeline/sim/machine.h"

static const double DRAW_SECONDS = 0.25, FIRST_LINE_SECONDS = 3, LONG_SECONDS = 30;

/* The cost for each site of measuring a closed configuration, in steps of the lifted worm. It is a
 * rough figure, and affects only the time left that is shown during thermalisation. */
static const double STEPS_PER_SITE = 0.3;

enum { LINE_WIDTH = 48 };

Progress progress_begin(const Simulation *simulation, const Plan *plan, const char *name)
{
    const double now = machine_seconds();
    const bool is_terminal = isatty(STDERR_FILENO);
    return (Progress){simulation,
                      plan,
                      name,
                      simulation_steps_done(simulation),
                      .started = now,
                      .next_draw = now + (is_terminal ? DRAW_SECONDS : FIRST_LINE_SECONDS),
                      .is_terminal = is_terminal};
}

/* The work up to a step, in units of steps, with the cost of measurements after thermalisation. */
static double work_until(const Plan *plan, int64_t step)
{
    const double measuring = STEPS_PER_SITE * plan->measurements * model_volume(&plan->model) /
                             (double)model_sweep_steps(&plan->model);
    return (double)step + measuring * fmax(0, (double)(step - plan_thermal_steps(plan)));
}

void progress_draw(Progress *progress)
{
    const double now = machine_seconds(), elapsed = now - progress->started;
    if (now < progress->next_draw)
        return;
    const Plan *plan = progress->plan;
    const int64_t done = simulation_steps_done(progress->simulation),
                  end = done + simulation_steps_left(progress->simulation);
    const double seconds = ceil(elapsed * (work_until(plan, end) - work_until(plan, done)) /
                                (work_until(plan, done) - work_until(plan, progress->first_step)));
    char line[LINE_WIDTH];
    snprintf(line, sizeof line, "%s: %.1f%% done, %.0f:%02.0f:%02.0f left",
             done < plan_thermal_steps(plan) ? "thermalising" : "measuring",
             100 * (double)done / (double)end, floor(seconds / 3600), fmod(floor(seconds / 60), 60),
             fmod(seconds, 60));
    if (progress->is_terminal)
        fprintf(stderr, "\r%-*s", LINE_WIDTH, line);
    else if (seconds > LONG_SECONDS)
        report("", "%s: %s", progress->name, line);
    progress->next_draw =
        now + (progress->is_terminal ? DRAW_SECONDS : fmax(LONG_SECONDS, (elapsed + seconds) / 10));
    progress->visible = progress->is_terminal;
}

void progress_erase(Progress *progress)
{
    if (progress->visible)
        fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
    progress->visible = false;
}
