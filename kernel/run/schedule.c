#include "kernel/run/schedule.h"

#include <math.h>
#include <string.h>

#include "kernel/run/action.h"

/* Long enough to hide the work at its ends, and short enough to answer a signal at once. */
enum { STRETCH = 1 << 18 };

/* A run without thermalisation tunes in its first sweep, and only then measures. */
int64_t schedule_interval_set(const Plan *plan)
{
    return plan->thermalize > 0 ? plan_thermal_steps(plan) : model_sweep_steps(&plan->model);
}

int64_t schedule_tuning_end(const Plan *plan)
{
    return schedule_interval_set(plan) / 2;
}

/* Negative during thermalisation. */
static int64_t chain_block(const Plan *plan, int64_t step)
{
    const int64_t measured = step - plan_thermal_steps(plan);
    return measured < 0 ? -1 : measured / plan_block_steps(plan);
}

static size_t run_block(const Chain *chain, int64_t block)
{
    return (size_t)((int64_t)chain->index * plan_chain_blocks(chain->plan) + block);
}

int64_t schedule_end(const Plan *plan)
{
    return plan_thermal_steps(plan) + plan_chain_blocks(plan) * plan_block_steps(plan);
}

int64_t schedule_next_stop(const Plan *plan, int64_t step)
{
    const Tuner *tuner = action_of(&plan->model)->tuner;
    const TunerStops wanted = tuner != NULL ? tuner->next_stops(plan, step) : (TunerStops){0};
    const int64_t marks[] = {
        wanted.each,
        wanted.all,
        schedule_tuning_end(plan),
        schedule_interval_set(plan),
        plan_thermal_steps(plan) + (chain_block(plan, step) + 1) * plan_block_steps(plan),
    };
    int64_t stop = step + STRETCH;
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (marks[i] > step && marks[i] < stop)
            stop = marks[i];
    return stop;
}

void schedule_open_stretch(Chain *chain, Results *results, int64_t from)
{
    const int64_t block = chain_block(chain->plan, from);
    chain->distributions = block < 0 ? NULL : results->distributions[run_block(chain, block)];
    if (block < 0 && from < schedule_tuning_end(chain->plan))
        chain->distributions = chain->tuning_distributions;
    if (chain->interval == 0)
        chain->countdown = INT32_MAX;
    memset(chain->sums, 0, sums_width(chain->plan) * sizeof *chain->sums);
}

/* A measurement after a fixed number of returns is unbiased; one after a fixed number of steps
 * would favour the configurations that long worms leave behind. */
static void set_interval(Chain *chain)
{
    const Plan *plan = chain->plan;
    const double sweeps = (double)(schedule_interval_set(plan) - schedule_tuning_end(plan)) /
                          (double)model_sweep_steps(&plan->model);
    const double returns = (double)chain->thermal_returns / (sweeps * plan->measurements);
    chain->interval = chain->countdown = (int32_t)fmax(1, fmin(round(returns), INT32_MAX));
}

void schedule_close_stretch(Chain *chain, Results *results, int64_t from, int64_t to)
{
    const Plan *plan = chain->plan;
    const Tuner *tuner = action_of(&plan->model)->tuner;
    if (tuner != NULL && to <= schedule_tuning_end(plan))
        tuner->learn(chain, from, to);
    if (from >= schedule_tuning_end(plan) && to <= schedule_interval_set(plan))
        chain->thermal_returns += (int64_t)chain->sums[SUM_RETURNS];
    if (to == schedule_interval_set(plan))
        set_interval(chain);

    const int64_t block = chain_block(plan, from);
    if (block < 0)
        return;
    chain->sums[SUM_STEPS] = (double)(to - from);
    const size_t width = sums_width(plan);
    double *row = results->sums + run_block(chain, block) * width;
    for (size_t i = 0; i < width; i++)
        row[i] += chain->sums[i];
}
