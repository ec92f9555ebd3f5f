#include "kernel/phi4/lifted/team.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "kernel/phi4/lifted/walk.h"
#include "kernel/phi4/thermalisation.h"

/* When one thread's lattices exceed NEAR_BYTES the heads' sites are prefetched, and beyond
 * FAR_BYTES their neighbours too. The sizes come from timings: within the caches, prefetching is a
 * loss. */
enum { NEAR_BYTES = 2 << 20, FAR_BYTES = 6 << 20 };

static int32_t team_size(const Plan *plan)
{
    /* An offset into the lattices of TEAM_SIZE chains must fit a signed 32-bit index. */
    const Lattice lattice = lattice_make(&plan->model, plan->dense);
    const bool addressable = lattice_slots(&lattice) <= INT32_MAX / TEAM_SIZE;
    return plan->chains >= TEAM_SIZE && addressable ? TEAM_SIZE : 1;
}

static size_t walk_bins(const Plan *plan)
{
    return histogram_size(plan) + 2 * (size_t)flux_size(plan);
}

static bool has_real_monomers(const Model *model)
{
    return model->neutral_source > 0 || (model->components == 1 && model->source > 0);
}

/* Whether mean-field theory expects sites with more lines than their words hold. */
static bool has_crowds(const Plan *plan)
{
    const Model model = start_model(plan);
    const double lines = model_mean_field(&model).lines;
    return plan->dense ? lines > (model.components == 2 ? 100 : 50)
                       : lines > 4 || model_hopping(&model) + model.source / 2 > 4;
}

/* Estimates the bytes of memory that one chain needs, at the peak while a checkpoint is written. */
static double chain_memory(const Plan *plan)
{
    const Model *model = &plan->model;
    const Lattice lattice = lattice_make(model, plan->dense);
    const double words = (double)lattice_slots(&lattice) + has_real_monomers(model) * lattice.ghost;
    const double slots = (double)model_volume(model) * lattice.colours;
    /* The 32-bit words of memory for a checkpoint: a site stored as counts takes one for each
     * direction, and 1.5 allows for the buffer's growth. */
    const double saved = 1.5 * slots * (plan->dense || has_crowds(plan) ? lattice.monomer + 2 : 1);
    /* Memory for overfull sites is counted twice, as their array grows by doubling. The chains
     * share the memory for checking a lattice on saving, as only one is checked at a time. */
    const double crowds = has_crowds(plan) ? 2 * slots : 0, checking = words / plan->chains;
    return (words + saved + checking) * sizeof(uint32_t) + crowds * sizeof(LineCounts) +
           flatten_count(plan) * (double)(sizeof(Rates) + TABLE_SIZE * sizeof(Transition)) +
           (double)walk_bins(plan) * sizeof(double);
}

static const CodePath *path_of(Isa isa)
{
    const CodePath *paths[ISA_COUNT] = {
        [ISA_SCALAR] = &path_generic,
        [ISA_GENERIC] = &path_generic,
#ifdef __x86_64__
        [ISA_AVX2] = &path_avx2,
        [ISA_AVX512] = &path_avx512,
#endif
    };
    return paths[isa];
}

/* Lays `count` lines that come into a site. Returns false if memory runs out. */
static bool lay(Walk *walk, uint32_t site, uint32_t direction, Role role, int32_t count)
{
    const Lattice *lattice = &walk->rules->lattice;
    const uint32_t back = lattice_reverse(direction), from = lattice_neighbour(lattice, site, back);
    const bool has_two_ends = role >= lattice->first_real && direction != lattice->monomer;
    while (count > 0 && lines_add(&walk->lines, lattice_slot(lattice, site, role), direction) &&
           (!has_two_ends || lines_add(&walk->lines, lattice_slot(lattice, from, role), back)))
        count--;
    return count == 0;
}

static bool lay_colour(Walk *walk, Role role)
{
    const Lattice *lattice = &walk->rules->lattice;
    const Model *model = &walk->chain->plan->model;
    const StartLines first = start_lines(walk->chain->plan, role);
    const uint32_t around =
        first.windings > 0 ? lattice_forward(lattice) : lattice_backward(lattice);
    const bool is_real = model_is_real(model, role);
    bool laid = true;
    for (int32_t index = 0; laid && index < model_volume(model); index++) {
        const uint32_t site = lattice_site(lattice, (uint32_t)index);
        const int32_t monomers = start_share(first.monomers, index);
        laid = lay(walk, site, around, role, start_windings(&first, model, index)) &&
               lay(walk, site, lattice->monomer, role, is_real ? 2 * monomers : monomers) &&
               (is_real || ghost_reserve(&walk->ghost, walk->ghost.pairs + (uint32_t)monomers));
        for (uint32_t up = 0; laid && up < lattice->monomer; up += 2) {
            const int32_t pairs = start_share(first.pairs[up / 2], index);
            laid = lay(walk, lattice_neighbour(lattice, site, up), up, role, pairs) &&
                   lay(walk, site, lattice_reverse(up), role, pairs);
        }
        for (int32_t i = 0; laid && !is_real && i < monomers; i++)
            walk->ghost.ends[walk->ghost.pairs++] = site;
    }
    return laid;
}

/* Fills an empty lattice with the lines of the first configuration; see thermalisation.h. */
static Fault lay_first_lines(Walk *walk)
{
    const Plan *plan = walk->chain->plan;
    if (plan->field == 0 && start_lines(plan, ROLE_FIRST).windings == 0)
        return NO_FAULT;
    if (!lay_colour(walk, ROLE_FIRST) ||
        (plan->model.neutral_source > 0 && !lay_colour(walk, ROLE_NEUTRAL)))
        return FAULT_MEMORY;
    return walk_derive(walk);
}

static Fault make_walk(Team *team, Chain *chain)
{
    const size_t member = (size_t)team->count++;
    const Lattice *lattice = &team->rules.lattice;
    const Plan *plan = chain->plan;
    Walk *walk = &team->walks[member];
    double *bins = team->bins + member * walk_bins(plan);
    *walk = (Walk){
        .chain = chain,
        .tuning = chain->tuning,
        .rules = &team->rules,
        .head = {.site = lattice->ghost,
                 .laid = NO_LINE,
                 .tail = lattice->ghost,
                 .erased = NO_LINE,
                 .level = PULL_LEVELS - 1},
        .lines = lines_make(team->words + member * lattice_slots(lattice), lattice),
        .tally_stacks = team->path->tally_stacks,
        .flux = {.bins = bins + histogram_size(plan), .size = flux_size(plan)},
        .recolouring = {.period = 1, .due = 1},
        .first_row = (uint32_t)member * (uint32_t)flatten_count(plan),
    };
    walk->head.flux_bin = flux_middle(&walk->flux);
    const Rng rng = chain_rng(chain);
    for (int32_t i = 0; i < 4; i++) {
        walk->rng[i] = (uint32_t)rng.state[i];
        walk->recolouring.rng.state[i] = rng_mix(rng.state[i], 1);
    }
    if (has_real_monomers(&plan->model)) {
        walk->ghost.real =
            (Fenwick){calloc(lattice->ghost + 1, sizeof(uint32_t)), lattice->ghost, 0};
        if (walk->ghost.real.sums == NULL)
            return FAULT_MEMORY;
    }
    return histogram_create(&walk->histogram, plan, lattice, bins, team->path->add_scaled)
               ? lay_first_lines(walk)
               : FAULT_MEMORY;
}

/* Asks for huge pages, since a prefetch gains little on a TLB miss. A refusal only costs speed. */
static void ask_for_huge_pages(uint32_t *words, size_t bytes)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE), skipped = -(uintptr_t)words % page;
    (void)madvise((char *)words + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
}

static Fault create(void **handle, Chain *chains, int32_t count, Isa isa)
{
    const Plan *plan = chains->plan;
    Team *team = *handle = calloc(1, sizeof *team);
    if (team == NULL)
        return FAULT_MEMORY;
    team->spatial_slicings = slicings_along_space(plan);
    team->path = path_of(isa);
    team->has_lanes = isa != ISA_SCALAR;
    Fault fault = rules_create(&team->rules, chains, count);
    if (fault != NO_FAULT)
        return fault;
    const size_t slots = lattice_slots(&team->rules.lattice);
    const size_t bytes = (size_t)count * slots * sizeof *team->words;
    team->prefetches = bytes > FAR_BYTES ? 2 * (uint32_t)plan->model.d - 1 : bytes > NEAR_BYTES;
    team->words = calloc((size_t)count * slots, sizeof *team->words);
    team->bins = calloc((size_t)count * walk_bins(plan), sizeof *team->bins);
    if (team->words != NULL && team->prefetches > 0)
        ask_for_huge_pages(team->words, bytes);
    if (team->words == NULL || team->bins == NULL)
        return FAULT_MEMORY;
    for (int32_t i = 0; i < count && fault == NO_FAULT; i++)
        fault = make_walk(team, &chains[i]);
    return fault;
}

static void destroy(void *handle)
{
    Team *team = handle;
    for (int32_t i = 0; i < team->count; i++) {
        lines_free(&team->walks[i].lines);
        slicings_free(&team->walks[i].histogram.slicings);
        free(team->walks[i].ghost.ends);
        free(team->walks[i].ghost.real.sums);
    }
    rules_free(&team->rules);
    free(team->words);
    free(team->bins);
    free(team);
}

static void run(void *handle, int32_t steps)
{
    Team *team = handle;
    rules_update(&team->rules, team->walks->chain, team->count);
    for (int32_t i = 0; i < team->count; i++)
        walk_open_stretch(&team->walks[i]);
    const int32_t in_lanes = team->has_lanes ? team->path->run_lanes(team, steps) : 0;
    for (int32_t i = in_lanes; i < team->count; i++)
        walk_run(&team->walks[i], steps);
    for (int32_t i = 0; i < team->count; i++)
        walk_close_stretch(&team->walks[i]);
}

static void serialise(void *handle, int32_t member, Archive *archive)
{
    Team *team = handle;
    walk_serialise(&team->walks[member], archive);
}

const Sampler lifted_sampler = {team_size, chain_memory, create, destroy, run, serialise};
