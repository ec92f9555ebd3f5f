#include "kernel/lifted/team.h"

#include <stdlib.h>

#include "kernel/run/sampler.h"
#include "kernel/run/settling.h"

static int32_t team_size(const Plan *plan)
{
    /* A lane's offset into the team's words must fit a signed 32-bit index. */
    const bool addressable = lattice_make(&plan->model).ghost < INT32_MAX / TEAM_SIZE;
    return plan->chains >= TEAM_SIZE && addressable ? TEAM_SIZE : 1;
}

static size_t walk_bins(const Plan *plan)
{
    return histogram_size(plan) + 2 * (size_t)flux_size(plan);
}

static double chain_memory(const Plan *plan)
{
    const Model start = settling_model(plan), *model = &start;
    const double words = lattice_make(model).ghost, volume = model_volume(model);
    const double crowds =
        model_hopping(model) + model->source / 2 > 4 || model_mean_field(model).lines > 4
            ? 3.0 * sizeof(Crowd) * volume
            : 0;
    const double checking = words * sizeof(int64_t) / plan->chains;
    const double chances = plan->flatten ? (double)model->nt * sizeof(Chances) : 0;
    return (words + 1.5 * volume) * sizeof(uint32_t) + crowds + checking + chances +
           (double)walk_bins(plan) * sizeof(double);
}

static const CodePath *path_of(Isa isa)
{
#ifdef __x86_64__
    if (isa != ISA_GENERIC)
        return isa == ISA_AVX2 ? &path_avx2 : &path_avx512;
#endif
    (void)isa;
    return &path_generic;
}

static Fault make_walk(Team *team, Chain *chain)
{
    const size_t member = (size_t)team->count++;
    const Lattice *lattice = &team->rules.lattice;
    const Plan *plan = chain->plan;
    Walk *walk = &team->walks[member];
    double *bins = team->bins + member * walk_bins(plan);
    const double separations = sums_separations(plan, lattice->d - 1);
    *walk = (Walk){
        .chain = chain,
        .rules = &team->rules,
        .head = {.site = lattice->ghost, .laid = NO_LINE, .tail = lattice->ghost},
        .lines = lines_make(team->words + member * (lattice->ghost + 1), lattice),
        .window = {bins + histogram_size(plan), flux_size(plan),
                   .open_unit = 1 / (model_volume(&plan->model) * separations),
                   .closed_unit = 1 / team->rules.ghost_k},
        .chances = team->chances + member * (size_t)chain->flatten.count,
    };
    walk->head.place = flux_middle(&walk->window);
    const Rng rng = chain_rng(chain);
    for (int32_t i = 0; i < 4; i++)
        walk->rng[i] = (uint32_t)rng.state[i];
    return histogram_create(&walk->histogram, plan, lattice, bins, team->path->add_scaled)
               ? walk_start(walk)
               : FAULT_MEMORY;
}

static Fault create(void **handle, Chain *chains, int32_t count, Isa isa)
{
    const Plan *plan = chains->plan;
    Team *team = *handle = calloc(1, sizeof *team);
    if (team == NULL)
        return FAULT_MEMORY;
    team->plan = plan;
    team->path = path_of(isa);
    team->rules.lattice = lattice_make(&plan->model);
    team->rules.weights = (Weights){.lambda = plan->model.lambda};
    team->rules.ghost_k = model_volume(&plan->model) * tail_source(&plan->model) / 2;
    team->rules.balance = settling_balance(plan);
    Fault fault = weights_reach(&team->rules.weights, TABLE_SIZE);
    if (fault != NO_FAULT)
        return fault;
    team->words = calloc((size_t)count * (team->rules.lattice.ghost + 1), sizeof *team->words);
    team->bins = calloc((size_t)count * walk_bins(plan), sizeof *team->bins);
    team->chances =
        calloc((size_t)count * (size_t)chains->flatten.count + 1, sizeof *team->chances);
    if (team->words == NULL || team->bins == NULL || team->chances == NULL)
        return FAULT_MEMORY;
    for (int32_t i = 0; i < count && fault == NO_FAULT; i++)
        fault = make_walk(team, &chains[i]);
    walk_tabulate_flux(&team->rules, &team->walks->lines);
    return fault;
}

static void destroy(void *handle)
{
    Team *team = handle;
    for (int32_t i = 0; i < team->count; i++) {
        lines_free(&team->walks[i].lines);
        histogram_free(&team->walks[i].histogram);
        free(team->walks[i].ends);
    }
    weights_free(&team->rules.weights);
    free(team->words);
    free(team->bins);
    free(team->chances);
    free(team);
}

static void run(void *handle, int32_t steps)
{
    Team *team = handle;
    for (int32_t i = 0; i < team->count; i++)
        walk_open_stretch(&team->walks[i]);
    for (int32_t i = team->path->run_lanes(team, steps); i < team->count; i++)
        walk_run(&team->walks[i], steps);
    for (int32_t i = 0; i < team->count; i++)
        walk_close_stretch(&team->walks[i]);
}

static void exchange(void *handle, int32_t member, Archive *archive)
{
    Team *team = handle;
    if (archive_reading(archive)) {
        lines_clear(&team->walks[member].lines, team->rules.lattice.ghost);
        profiles_clear(team->walks[member].histogram.profiles, team->plan);
    }
    walk_exchange(&team->walks[member], archive);
}

const Sampler lifted_sampler = {team_size, chain_memory, create, destroy, run, exchange};
