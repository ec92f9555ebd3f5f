/* The kernel's scalar step as a function from a saved state and chosen random numbers to an
 * outcome. The file walk.c is compiled in here, with its uniform numbers under the test's control.
 */
#pragma once

#include <string.h>

#include "kernel/phi4/lifted/team.h"
#include "tests/unit/helpers/balance-weights.h"

/* The five uniform numbers, or dice, that decide a step. The kernel draws TURN and MOVE, and
 * derives the other three by multiplying those with constants. The test sets all five separately,
 * so that a decision is monotonic in each. balance-draws.c checks that the kernel's are as good as
 * independent. */
enum { DIE_SECOND, DIE_TURN, DIE_SPECTATOR, DIE_MOVE, DIE_SPACE, DICE };

typedef struct {
    uint32_t die[DICE];
    bool must_shrink; /* forces the step to shrink, whatever its probability of growing */
} Throw;

/* The random numbers of the present step; global, as the kernel's macros take no such argument. */
static Throw thrown;

/* The inverses modulo 2^32 of the two multipliers in the kernel's transition.h. */
static const uint32_t UNDO_GOLDEN = 0x144cbc89, UNDO_ROOT_TWO = 0x0b39d557;

/* Returns a die in place of `draw`, which must be the word that the die is derived from. */
static uint32_t die_for(uint32_t draw, int word, int die)
{
    CHECK(draw == thrown.die[word]);
    return thrown.die[die];
}

static uint32_t thrown_uniform(uint32_t draw)
{
    return thrown.must_shrink ? (Probability)CERTAIN : UNIFORM(draw);
}

static uint32_t thrown_second(uint32_t draw)
{
    return SECOND_UNIFORM(die_for(draw, DIE_TURN, DIE_SECOND) * UNDO_GOLDEN);
}

static uint32_t thrown_direction(uint32_t draw, uint32_t count)
{
    return DIRECTION_IN_SPACE(die_for(draw, DIE_MOVE, DIE_SPACE) * UNDO_GOLDEN, count);
}

static uint32_t thrown_spectator(uint32_t draw, uint32_t colours)
{
    return SPECTATOR_COLOUR(die_for(draw, DIE_TURN, DIE_SPECTATOR) * UNDO_ROOT_TWO, colours);
}

#undef UNIFORM
#undef SECOND_UNIFORM
#undef DIRECTION_IN_SPACE
#undef SPECTATOR_COLOUR
#define UNIFORM thrown_uniform
#define SECOND_UNIFORM thrown_second
#define DIRECTION_IN_SPACE thrown_direction
#define SPECTATOR_COLOUR thrown_spectator
#include "kernel/phi4/lifted/walk.c" /* NOLINT(bugprone-suspicious-include) */

/* The bytes of everything that steers a walk, and the weight that the step to them measured. */
typedef struct {
    double measured;
    size_t size;
    char bytes[640];
} State;

static void copy_part(State *state, bool restore, void *part, size_t size)
{
    char *saved = state->bytes + state->size;
    state->size += size;
    CHECK(state->size <= sizeof state->bytes);
    if (size > 0)
        memcpy(restore ? part : saved, restore ? saved : part, size);
}

/* Copies the walk into the state, or with `restore` the state into the walk. */
static void copy_state(Walk *walk, State *state, bool restore)
{
    Lines *lines = &walk->lines;
    Ghost *ghost = &walk->ghost;
    const size_t word = sizeof(uint32_t);
    state->size = 0;
    copy_part(state, restore, &walk->head, sizeof walk->head);
    copy_part(state, restore, ghost, sizeof *ghost);
    copy_part(state, restore, ghost->ends, ghost->pairs * word);
    if (ghost->real.sums != NULL)
        copy_part(state, restore, ghost->real.sums, (ghost->real.sites + 1) * word);
    copy_part(state, restore, lines->words, lattice_slots(&walk->rules->lattice) * word);
    copy_part(state, restore, &lines->spare, word);
    copy_part(state, restore, lines->crowds, lines->crowd_count * sizeof *lines->crowds);
}

/* One real step. At a site its measured weight is read from the bin of the head's time slice. */
static State step_from(Walk *walk, State *state, Throw throw)
{
    const Lattice *lattice = &walk->rules->lattice;
    copy_state(walk, state, true);
    double at_ghost = walk->ghost.weight, *visits = &at_ghost;
    if (walk->head.site != lattice->ghost) {
        visits = walk->histogram.bins + role_of(walk->head.colour) * BINS_PER_ROLE * lattice->nt +
                 lattice_coordinate(lattice, walk->head.site, lattice->d - 1);
        *visits = 0;
    }
    thrown = throw;
    walk_step(walk, throw.die[DIE_TURN], throw.die[DIE_MOVE]);
    State next;
    next.measured = *visits;
    copy_state(walk, &next, false);
    return next;
}

static bool states_agree(const State *a, const State *b)
{
    return a->measured == b->measured && a->size == b->size &&
           memcmp(a->bytes, b->bytes, a->size) == 0;
}

static int compare_sites(const void *a, const void *b)
{
    return *(const int32_t *)a - *(const int32_t *)b;
}

/* Has the kernel check that a state's lines join up, and sorts the ghost's list of monomers, so
 * that equal choices from the list lie side by side. */
static void check_and_sort(Walk *walk, State *state)
{
    Archive archive = {0};
    copy_state(walk, state, true);
    walk_serialise(walk, &archive);
    CHECK(archive.fault == NO_FAULT);
    free(archive.written);
    qsort(walk->ghost.ends, walk->ghost.pairs, sizeof *walk->ghost.ends, compare_sites);
    copy_state(walk, state, false);
}

/* The configuration of a state, once its head has arrived. The walk is left in that state. */
static Config config_of(Walk *walk, State *state)
{
    const Lattice *lattice = &walk->rules->lattice;
    const Model *model = &walk->chain->plan->model;
    copy_state(walk, state, true);
    if (walk->head.site != lattice->ghost)
        arrive(walk);
    Config config = {.head = GHOST};
    for (int index = 0; index < model_volume(model); index++) {
        const uint32_t site = lattice_site(lattice, index);
        if (site == walk->head.site) {
            config.head = index;
            config.colour = walk->head.colour;
            config.ends[index][config.colour] = is_real(model, config.colour);
        }
        for (uint32_t i = 0; i < walk->ghost.pairs; i++)
            config.lines[index][0][CLOSING] += walk->ghost.ends[i] == site;
        for (int colour = 0; colour < (int)lattice->colours; colour++) {
            const LineCounts counts =
                lines_by_direction(&walk->lines, lattice_slot(lattice, site, colour));
            const bool real = is_real(model, colour);
            uint8_t *lines = config.lines[index][colour];
            for (uint32_t direction = 0; direction < lattice->monomer; direction += 1 + real)
                lines[direction] = counts.count[direction];
            lines[OPENING] = counts.count[lattice->monomer];
            config.ends[index][colour] += real ? counts.total : 2 * counts.total;
            for (int kind = 0; kind < KINDS; kind++)
                config.size += lines[kind];
        }
    }
    copy_state(walk, state, true);
    return config;
}

/* Makes the one walk of a new team, on an empty lattice and with the pull or flattening on. */
static Team *empty_team(const Plan *plan, Chain *chain, ChainTuning *tuning)
{
    CHECK(chain_create(chain, plan, 0, NULL) == NO_FAULT);
    CHECK(flatten_create(&tuning->flatten, plan));
    tuning->is_pulled = plan->pull > 0;
    chain->tuning = tuning;
    chain->interval = chain->countdown = INT32_MAX; /* so that loops are never recoloured */
    for (int i = 0; i < tuning->flatten.count; i++)
        tuning->flatten.rho[i] = flattening(i < plan->model.nt, i % plan->model.nt);
    void *team = NULL;
    CHECK(lifted_sampler.create(&team, chain, 1, ISA_SCALAR) == NO_FAULT);
    Walk *walk = ((Team *)team)->walks;
    lines_clear(&walk->lines, lattice_slots(&walk->rules->lattice));
    walk->ghost.pairs = 0;
    CHECK(walk_derive(walk) == NO_FAULT);

    /* Saved states need arrays that never move, so the lists get all their room now. */
    CHECK(ghost_reserve(&walk->ghost, MOST_LINES));
    for (uint32_t i = 0; i <= walk->lines.capacity; i++)
        CHECK(lines_add(&walk->lines, 0, 0));
    for (uint32_t i = 0; i <= walk->lines.capacity; i++)
        lines_take(&walk->lines, 0, 0);

    lifted_sampler.run(team, 0); /* a run of no steps fills in the rates */
    return team;
}
