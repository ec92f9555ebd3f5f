#include "kernel/lifted/team.h"

#include <stdlib.h>

#include "kernel/sampler.h"

static int32_t team_size(const Plan *plan, int32_t threads)
{
    /* A lane's offset into the team's words must fit a signed 32-bit index. */
    const int64_t addressable = INT32_MAX / (grid_make(&plan->model).ghost + 1);
    if (plan->chains < TEAM_LANES || addressable < TEAM_MAX)
        return 1;
    return plan->chains >= threads * TEAM_MAX ? TEAM_MAX : TEAM_LANES;
}

static double chain_memory(const Plan *plan)
{
    const Model *model = &plan->model;
    const double words = grid_make(model).ghost, volume = model_volume(model);
    const double crowds = model_line_weight(model) > 4 ? 3.0 * sizeof(Crowd) * volume : 0;
    const double checking = words * sizeof(int64_t) / plan->chains;
    return (words + 1.5 * volume) * sizeof(uint32_t) + crowds + checking;
}

static KernelStatus make_rules(Rules *rules, const Model *model)
{
    rules->grid = grid_make(model);
    rules->weights = (Weights){.lambda = model->lambda};
    rules->forward = model->kappa / 2 * exp(2 * model->mu);
    rules->backward = model->kappa / 2 * exp(-2 * model->mu);
    rules->space = model->kappa * (model->d - 1);
    rules->ghost_k = model_volume(model) * tally_source(model) / 2;
    rules->fork = fork_make(model->source / 2, rules->forward, rules->backward, rules->space);
    const KernelStatus status = weights_reach(&rules->weights, TABLE_SIZE);
    for (int32_t n = 1; status == KERNEL_OK && n < TABLE_SIZE; n++)
        rules->turns[n] = turn_make(rules->fork.k, n / rules->weights.ratio[n - 1]);
    return status;
}

static bool lay_windings(Walk *walk)
{
    const Plan *plan = walk->chain->plan;
    const Grid *grid = &walk->rules->grid;
    const uint32_t direction = grid->monomer - (plan->start_winding > 0 ? 2 : 1);
    const int32_t slice = model_slice_volume(&plan->model), volume = model_volume(&plan->model);
    for (int32_t line = 0; line < abs(plan->start_winding); line++)
        for (int32_t index = line % slice; index < volume; index += slice)
            if (!lines_add(&walk->lines, grid_site(grid, (uint32_t)index), direction))
                return false;
    return true;
}

static bool make_walk(Team *team, Chain *chain)
{
    const size_t member = (size_t)team->count++;
    const Grid *grid = &team->rules.grid;
    Walk *walk = &team->walks[member];
    *walk = (Walk){
        .chain = chain,
        .rules = &team->rules,
        .head = {.site = grid->ghost, .laid = NO_LINE, .tail = grid->ghost},
        .lines = lines_make(team->words + member * (grid->ghost + 1), grid),
    };
    const Rng rng = chain_rng(chain);
    for (int32_t i = 0; i < 4; i++)
        walk->rng[i] = (uint32_t)rng.state[i];
    return tally_create(&walk->tally, chain->plan, grid,
                        team->bins + member * tally_size(chain->plan)) &&
           lay_windings(walk);
}

static KernelStatus create(void **handle, Chain *chains, int32_t count, Isa isa)
{
    const Plan *plan = chains->plan;
    Team *team = *handle = calloc(1, sizeof *team);
    if (team == NULL)
        return KERNEL_NO_MEMORY;
    team->isa = isa;
    const KernelStatus status = make_rules(&team->rules, &plan->model);
    if (status != KERNEL_OK)
        return status;
    team->words = calloc((size_t)count * (team->rules.grid.ghost + 1), sizeof *team->words);
    team->bins = calloc((size_t)count * tally_size(plan), sizeof *team->bins);
    if (team->words == NULL || team->bins == NULL)
        return KERNEL_NO_MEMORY;
    for (int32_t i = 0; i < count; i++)
        if (!make_walk(team, &chains[i]))
            return KERNEL_NO_MEMORY;
    walk_prepare_census(&team->rules, &team->walks->lines);
    return KERNEL_OK;
}

static void destroy(void *handle)
{
    Team *team = handle;
    for (int32_t i = 0; i < team->count; i++) {
        lines_free(&team->walks[i].lines);
        tally_free(&team->walks[i].tally);
        free(team->walks[i].ends);
    }
    weights_free(&team->rules.weights);
    free(team->words);
    free(team->bins);
    free(team);
}

static int32_t run_lanes(Team *team, int32_t steps)
{
    (void)team;
    (void)steps;
    return 0;
}

static void run(void *handle, int32_t steps)
{
    Team *team = handle;
    for (int32_t i = 0; i < team->count; i++)
        walk_open_stretch(&team->walks[i]);
    for (int32_t i = run_lanes(team, steps); i < team->count; i++)
        walk_run(&team->walks[i], steps);
    for (int32_t i = 0; i < team->count; i++)
        walk_close_stretch(&team->walks[i]);
}

static void exchange(void *handle, int32_t member, Archive *archive)
{
    Team *team = handle;
    if (archive_reading(archive))
        lines_clear(&team->walks[member].lines, team->rules.grid.ghost);
    walk_exchange(&team->walks[member], archive);
}

const Sampler lifted_sampler = {team_size, chain_memory, create, destroy, run, exchange};
