/* Forecasts a run's CPU time, as its steps times the time of a step in a short trial run. */
#include <math.h>

#include "kernel/run/action.h"
#include "kernel/run/simulation.h"
#include "pipeline/base/memory.h"
#include "pipeline/base/table.h"
#include "pipeline/sim/machine.h"
#include "pipeline/spec/scan.h"

/* A trial run makes this fraction of the real run's steps, up to a cap that takes some tens of
 * milliseconds. Longer trials would forecast better, but delay the start of every make. */
static const double TRIAL_SHARE = 0.02, MOST_TRIAL_STEPS = 1 << 21;

/* Lattices whose volumes are within this factor share one trial run, as they fit about the same
 * caches. The factor is a judgement, which trades the forecast's precision for fewer trials. */
static const double LIKE_VOLUMES = 8;

typedef struct {
    Plan plan;
    double step_seconds; /* CPU seconds of one step, or NAN if the trial run failed */
} StepTiming;

/* The parameters of a timing run: one thread's chains, thermalising for half of the steps. */
static Plan shortened(const Plan *plan)
{
    const double steps = fmin(TRIAL_SHARE * plan_total_steps(plan), MOST_TRIAL_STEPS);
    Plan brief = *plan;
    brief.chains = plan->chains / simulation_teams(plan);
    brief.blocks = 2 * brief.chains;
    brief.thermalize =
        (int64_t)ceil(steps / 2 / brief.chains / (double)model_sweep_steps(&plan->model));
    brief.sweeps = brief.chains * brief.thermalize;
    return brief;
}

/* The CPU seconds of a step, timed after thermalisation, or after MOST_TRIAL_STEPS if that is
 * sooner. */
static double time_step(const Plan *brief, Isa isa)
{
    SCOPED(results_free) Results results = {0};
    Simulation *simulation = NULL;
    if (!machine_holds(brief, &(Refusal){0}) || !results_create(&results, brief) ||
        simulation_create(&simulation, &results, isa, 1) != NO_FAULT)
        return NAN;
    const int64_t most = (int64_t)MOST_TRIAL_STEPS / brief->chains,
                  thermal = plan_thermal_steps(brief);
    Fault fault = simulation_advance(simulation, thermal < most ? thermal : most);
    const int64_t before = simulation_steps_done(simulation);
    const double started = machine_cpu_seconds();
    if (fault == NO_FAULT)
        fault = simulation_advance(simulation, most);
    const double seconds = machine_cpu_seconds() - started,
                 steps = (double)(simulation_steps_done(simulation) - before) * brief->chains;
    simulation_free(simulation);
    return fault == NO_FAULT ? seconds / steps : NAN;
}

double forecast_step(const Plan *plan, Isa isa)
{
    const Plan brief = shortened(plan);
    return time_step(&brief, isa);
}

/* Whether two runs take about the same time for a step: they have similar volumes, and differ at
 * most in couplings, seeds and numbers of sweeps. */
static bool runs_alike(const Plan *first, const Plan *second)
{
    Plan resized = *second;
    resized.model.ns = first->model.ns;
    resized.model.nt = first->model.nt;
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if ((key->type == TYPE_CHOICE || key->type == TYPE_FLAG || key->most > 0) &&
            key_differs(key, first, &resized))
            return false;
    const double ratio = (double)model_volume(&first->model) / model_volume(&second->model);
    return ratio < LIKE_VOLUMES && ratio > 1 / LIKE_VOLUMES;
}

Outcome forecast_print(const Spec *spec, Isa isa)
{
    TRY(scan_check(spec));
    OWNED StepTiming *trials = NULL;
    size_t count = 0;
    Table table = table_create("worm-sim");
    table_begin(&table, "point steps cpu_seconds");
    Plan plan;
    for (size_t point = 0;
         point < spec_point_count(spec) && spec_point_plan(spec, point, &plan) == DONE; point++) {
        const Plan brief = shortened(&plan);
        size_t like = 0;
        while (like < count && !runs_alike(&trials[like].plan, &brief))
            like++;
        if (like == count) {
            trials = memory_resize(trials, ++count, sizeof *trials);
            trials[like] = (StepTiming){brief, time_step(&brief, isa)};
        }
        OWNED char *name = spec_point_name(spec, point);
        table_text(&table, name);
        table_real(&table, plan_total_steps(&plan));
        table_real(&table, plan_total_steps(&plan) * trials[like].step_seconds);
    }
    return table_end(&table);
}
