/* walk_step() for WIDTH chains at once, one in each lane of a vector. This folder only adds speed,
 * and a first reader can skip it. generic.c, avx2.c and avx512.c each include this file after
 * defining WIDTH, the types Vector and Mask, and a few operations on them.
 *
 * The lanes make the common steps, without a branch. A lane that meets a rare step leaves it to
 * walk_step(), with the same random words, so that all instruction sets agree bit for bit. */
#include "kernel/phi4/lifted/lanes/loops.h"
#include "kernel/phi4/lifted/lanes/state.h"

#include "kernel/phi4/lifted/lanes/sites.h"
#include "kernel/phi4/lifted/lanes/tally.h"
#include "kernel/phi4/lifted/lanes/visits.h"

/* Each chain's row in the table of rates: head_row() of walk.c, without the part for `pull`. */
VECTOR_CODE Vector lanes_row(const Lattice *lattice, const Lanes *lanes, Features has)
{
    const Heads *head = &lanes->heads;
    if (!(has & FLATTENED))
        return has & ROLES_DIFFER ? lanes_role(head->colour) : splat(0);
    const Vector nt = splat(lattice->nt), none = splat(0);
    const Vector to = head->site & lattice->time_mask, from = head->tail & lattice->time_mask;
    return lanes->first_row + choose(equal(head->colour, none), none, nt) + to - from +
           choose(less(to, from), nt, none);
}

VECTOR_CODE Vector gather_part(const Probability *part, Vector entry)
{
    return gather(part, entry * (uint32_t)(sizeof(Transition) / sizeof *part));
}

/* The vector form of rules_transition(). Values that fit in a register are not gathered. */
VECTOR_CODE Transitions lanes_transitions(const Team *team, const Lanes *lanes, Vector n,
                                          Mask shrank, Features has)
{
    const Transition *table = team->rules.transitions;
    const uint32_t tabulated = has & DENSE ? DENSE_CAPACITY + 1 : TABLE_SIZE;
    const bool rows_differ = has & (FLATTENED | ROLES_DIFFER);
    const Vector entry = lanes_row(&team->rules.lattice, lanes, has) * tabulated + n % tabulated;
    Transitions found = {entry, .monomer = splat(table->monomer), .forward = splat(table->forward),
                         .backward = splat(table->backward)};
    if (rows_differ || has & DENSE) {
        const Vector mode = choose(shrank, splat(MODE_SHRINK), splat(MODE_GROW));
        found.grow = gather(table->grow,
                            entry * (uint32_t)(sizeof(Transition) / sizeof(Probability)) + mode);
        found.erase = has & COLOURED ? splat(0) : gather_part(&table->erase, entry);
    } else {
        found.grow = choose(shrank, lookup16(lanes->grow[MODE_SHRINK], n),
                            lookup16(lanes->grow[MODE_GROW], n));
        found.erase = lookup16(lanes->erase, n);
    }
    if (has & FLATTENED) {
        found.forward = gather_part(&table->forward, entry);
        found.backward = gather_part(&table->backward, entry);
    } else if (has & ROLES_DIFFER) {
        const Vector role = lanes_role(lanes->heads.colour);
        found.monomer = lookup8(lanes->monomer, role);
        found.forward = lookup8(lanes->forward, role);
        found.backward = lookup8(lanes->backward, role);
    }
    return found;
}

VECTOR_CODE Vector lanes_new_colour(const Rules *rules, Vector draw)
{
    const Vector uniform = SECOND_UNIFORM(draw);
    return choose(below(uniform, splat(rules->below_colour[ROLE_FIRST])), splat(ROLE_FIRST),
                  choose(below(uniform, splat(rules->below_colour[ROLE_NEUTRAL])),
                         splat(ROLE_NEUTRAL), SPECTATOR_COLOUR(draw, rules->lattice.colours)));
}

/* The vector form of pull_level(): each head's largest distance from its tail along any axis. */
VECTOR_CODE Vector lanes_level(const Lattice *lattice, const Heads *heads)
{
    Vector level = {0};
    for (int32_t axis = 0; axis < lattice->d; axis++) {
        const Vector head = heads->site & lattice->mask[2 * axis],
                     tail = heads->tail & lattice->mask[2 * axis];
        const Vector apart = (max(head, tail) - min(head, tail)) >> splat(lattice->shift[axis]);
        level = max(level, min(apart, lattice->extent[axis] - apart));
    }
    return min(level, splat(PULL_LEVELS - 1));
}

/* Prefetches the heads' sites, since memory takes longer than a step. On the largest lattices their
 * neighbours in space are fetched too, a step before they may be needed. Those in time mostly share
 * the head's cache line, and those across the boundary are too few to matter. */
VECTOR_CODE void lanes_prefetch(const Team *team, const Lanes *lanes)
{
    const Lattice *lattice = &team->rules.lattice;
    Vector slots = lanes->first_word + lanes->heads.site * lattice->stride;
    __asm__("" : "+m"(slots));
    for (uint32_t i = 0; i < team->prefetches; i++) {
        const int32_t offset = i == 0 ? 0 : (int32_t)(lattice->inside[i - 1] * lattice->stride);
#pragma GCC unroll 16
        for (int32_t lane = 0; lane < WIDTH; lane++)
            __builtin_prefetch(team->words + offset + slots[lane]);
    }
}

VECTOR_CODE void lanes_step(const Team *team, Lanes *lanes, Features has)
{
    const Lattice *lattice = &team->rules.lattice;
    const Vector ghost = splat(lattice->ghost), monomer = splat(lattice->monomer);
    const Vector none = splat(0), one = splat(1), no_line = splat(NO_LINE);
    const Vector turn_draw = RNG_NEXT32(lanes->rng), move_draw = RNG_NEXT32(lanes->rng);
    Heads *head = &lanes->heads;
    const Mask at_ghost = equal(head->site, ghost), shrank = equal(head->laid, no_line),
               never = {0};
    const Mask real = has & COLOURED ? ~less(head->colour, splat(lattice->first_real)) : never;

    /* Arrive, with the line that was just laid or erased. `pull` may undo an outward move. */
    Sites sites = sites_fetch(team, lanes, has);
    lanes_add_visits(team, &lanes->visits, has);
    sites_arrive(&sites, team, head, shrank, real, has);
    const Vector level =
        has & PULLED ? choose(at_ghost, head->level, lanes_level(lattice, head)) : none;
    const Mask back = has & PULLED
                          ? less(head->level, level) & ~below(SECOND_UNIFORM(turn_draw),
                                                              lookup16(team->rules.outwards, level))
                          : never;

    /* Decide whether each head grows or shrinks next. */
    const Transitions transitions = lanes_transitions(team, lanes, sites.n, shrank, has);
    const Vector ghost_grow =
        choose(shrank, lanes->ghost_grow[MODE_SHRINK], lanes->ghost_grow[MODE_GROW]);
    const Mask grows = (below(UNIFORM(turn_draw), transitions.grow) & ~back) | (shrank & back),
               opens = below(UNIFORM(turn_draw), ghost_grow);

    /* The line that growing would lay, and the one that shrinking would erase. */
    const Vector uniform = UNIFORM(move_draw);
    const Vector in_time =
        choose(below(uniform, transitions.forward), splat(lattice_forward(lattice)),
               splat(lattice_backward(lattice)));
    const Vector drawn = choose(below(uniform, transitions.backward), in_time,
                                DIRECTION_IN_SPACE(move_draw, lattice_forward(lattice)));
    const Vector new_line = has & PULLED ? choose(back, head->erased ^ 1, drawn) : drawn;
    const Vector old_line = sites_choose(&sites, team, head, move_draw, shrank, back, has);
    const Mask closes = ~grows & equal(old_line, monomer), at_tail = equal(head->site, head->tail);

    /* Find the rare steps, which are left to walk_step(): a measurement, a site with too many lines
     * for its word, a change to any monomer but the tail, and the edge of the flux bins. */
    const Mask rare_at_ghost = ~opens | equal(head->countdown, one);
    const Mask rare_at_site = sites.is_crowded | (grows & ~below(transitions.monomer, uniform)) |
                              (has & SOURCED ? closes & ~at_tail : never);
    Mask is_rare = (at_ghost & rare_at_ghost) | (~at_ghost & rare_at_site);
    if (has & SECTORS)
        is_rare |=
            equal(head->flux_bin, none) | equal(head->flux_bin, splat(team->walks->flux.size - 1));
    const Mask moves = ~at_ghost & ~is_rare, counts = moves & ~back;

    /* Note each head's visit for the correlators, and its chance to erase a monomer. */
    const Vector visit =
        choose(counts, transitions.entry + level * (ROLES * team->rules.tabulated), none);
    const Vector returned = splat(team->rules.rows * team->rules.tabulated);
    lanes_note_visits(team, lanes,
                      has & SECTORS ? choose(at_ghost & ~is_rare, returned, visit) : visit,
                      at_ghost, has);
    if (!(has & COLOURED)) {
        const Vector closing = has & SOURCED
                                   ? choose(counts, transitions.erase * sites.monomers, none)
                                   : choose(counts & at_tail, transitions.erase, none);
        lanes->closing_low += closing;
        lanes->closing_high -= (Vector)(lanes->closing_low < closing);
    }

    /* Store the sites, and move the heads. */
    sites_leave(&sites, team, moves, grows, real, new_line, old_line, has);
    const Vector direction = choose(grows, new_line, old_line ^ 1);
    const Vector next = lanes_neighbour(lattice, head->site, direction);
    const Vector start = lanes_random_site(lattice, move_draw);
    const uint32_t rare_lanes = mask_bits(is_rare);
    for (uint32_t rare = rare_lanes; rare != 0; rare &= rare - 1)
        lanes->walks[__builtin_ctz(rare)].head = lane_head(head, __builtin_ctz(rare));
    head->site = choose(at_ghost, start, choose(closes, ghost, next));
    head->laid = choose(at_ghost, monomer, choose(grows, new_line, no_line));
    head->tail = choose(at_ghost, start, choose(closes, ghost, head->tail));
    head->countdown -= choose(at_ghost, one, none);
    if (has & SECTORS)
        head->flux_bin += choose(at_ghost | real, none, lookup8(lattice->rise, direction));
    if (has & COLOURED)
        head->colour = choose(at_ghost, lanes_new_colour(&team->rules, turn_draw), head->colour);
    if (has & (COLOURED | PULLED))
        head->erased =
            choose((has & PULLED ? equal(none, none) : real) & ~(at_ghost | grows | closes),
                   direction, no_line);
    if (has & PULLED)
        head->level = level;

    for (uint32_t rare = rare_lanes; rare != 0; rare &= rare - 1) {
        const int32_t lane = __builtin_ctz(rare);
        walk_step(&lanes->walks[lane], turn_draw[lane], move_draw[lane]);
        lane_from_walk(lanes, lane);
    }
    if (has & LARGE)
        lanes_prefetch(team, lanes);
}

VECTOR_CODE void lanes_advance(const Team *team, Lanes *lanes, int32_t vectors, int32_t steps,
                               Features has)
{
    for (int32_t step = 0; step < steps; step++)
        for (int32_t i = 0; i < vectors; i++)
            lanes_step(team, &lanes[i], has);
    for (int32_t i = 0; i < vectors; i++)
        lanes_add_visits(team, &lanes[i].visits, has);
}

#define DEFINE_LOOP(name, always, maybe)                                              \
    TARGET __attribute__((noinline)) static void loop_##name(                         \
        const Team *team, Lanes *lanes, int32_t vectors, int32_t steps, Features has) \
    {                                                                                 \
        lanes_advance(team, lanes, vectors, steps, (always) | (has & (maybe)));       \
    }
LOOPS(DEFINE_LOOP)

#define LIST_LOOP(name, always, maybe) {loop_##name, always, maybe},
static const struct {
    void (*advance)(const Team *, Lanes *, int32_t vectors, int32_t steps, Features);
    Features always, maybe;
} loops[] = {LOOPS(LIST_LOOP)};

TARGET static int32_t run_lanes(Team *team, int32_t steps)
{
    Lanes lanes[TEAM_SIZE / WIDTH];
    const int32_t vectors = team->count / WIDTH;
    for (int32_t i = 0; i < vectors; i++)
        lanes_open(&lanes[i], team, &team->walks[i * WIDTH]);
    const Features has = features_of(team);
    size_t loop = 0;
    while ((has & ~loops[loop].maybe) != loops[loop].always)
        loop++;
    loops[loop].advance(team, lanes, vectors, steps, has);
    for (int32_t i = 0; i < vectors; i++)
        lanes_close(&lanes[i]);
    return vectors * WIDTH;
}

TARGET static void add_scaled_wide(double *restrict out, const double *restrict values,
                                   size_t count, double factor)
{
    add_scaled(out, values, count, factor);
}
