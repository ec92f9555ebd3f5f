#include "kernel/lifted/walk.h"

#include <stdlib.h>

static inline Mode head_mode(const Head *head)
{
    return head->laid == NO_LINE ? MODE_SHRINK : MODE_GROW;
}

/* The ghost's weight depends on M alone, so returns are added up only when M is about to change. */
static void count_returns(Walk *walk)
{
    const int32_t returns = (int32_t)(walk->counted - walk->head.countdown);
    chain_count_returns(walk->chain, returns, (int32_t)walk->pairs, walk->ghost_turn.weight);
    walk->counted = walk->head.countdown;
}

static void set_pairs(Walk *walk, uint32_t pairs)
{
    count_returns(walk);
    walk->pairs = pairs;
    walk->ghost_turn = turn_make(walk->rules->ghost_k, pairs, walk->rules->balance);
}

bool walk_reserve_ends(Walk *walk, uint32_t count)
{
    if (count <= walk->ends_capacity)
        return true;
    const uint32_t capacity = count + count / 2 + 16;
    uint32_t *ends = realloc(walk->ends, capacity * sizeof *ends);
    if (ends == NULL)
        return false;
    walk->ends = ends;
    walk->ends_capacity = capacity;
    return true;
}

/* The head goes to the ghost, and the monomer that opened the worm stays behind. */
static void close_worm(Walk *walk)
{
    const uint32_t ghost = walk->rules->lattice.ghost;
    if (walk->head.tail != ghost)
        histogram_enter(&walk->histogram, MONOMER_PHI, walk->head.tail, 1);
    walk->head.site = walk->head.tail = ghost;
}

static void grow_into_ghost(Walk *walk)
{
    if (!walk_reserve_ends(walk, walk->pairs + 1)) {
        fault_note(&walk->chain->fault, FAULT_MEMORY);
        return;
    }
    walk->ends[walk->pairs] = walk->head.site;
    set_pairs(walk, walk->pairs + 1);
    histogram_enter(&walk->histogram, MONOMER_PHI_STAR, walk->head.site, 1);
    walk->chain->sums[SUM_BIRTHS] += walk->rules->balance;
    close_worm(walk);
    walk->head.laid = walk->rules->lattice.monomer;
}

static void shrink_into_ghost(Walk *walk)
{
    Head *head = &walk->head;
    if (head->site == head->tail)
        head->tail = walk->rules->lattice.ghost;
    else
        histogram_enter(&walk->histogram, MONOMER_PHI, head->site, -1);
    close_worm(walk);
}

static void step_at_ghost(Walk *walk, uint32_t turn_draw, uint32_t move_draw)
{
    Head *head = &walk->head;
    walk->window.bins[walk->window.size + head->place]++;
    if (--head->countdown == 0) {
        count_returns(walk);
        walk->counted = head->countdown = (uint32_t)walk->chain->interval;
        walk_measure_closed(walk);
    }
    if (turn_draw >> 1 < walk->ghost_turn.grow[head_mode(head)]) {
        head->site = head->tail = lattice_random_site(&walk->rules->lattice, move_draw);
        head->laid = walk->rules->lattice.monomer;
        return;
    }
    uint32_t *end = &walk->ends[(uint64_t)move_draw * walk->pairs >> 32];
    head->site = *end;
    head->laid = NO_LINE;
    *end = walk->ends[walk->pairs - 1];
    set_pairs(walk, walk->pairs - 1);
    histogram_enter(&walk->histogram, MONOMER_PHI_STAR, head->site, -1);
}

static inline void move_head(Walk *walk, uint32_t direction)
{
    const Lattice *lattice = &walk->rules->lattice;
    walk->head.site = lattice_neighbour(lattice, walk->head.site, direction);
    walk->head.place += lattice->rise[direction];
}

/* `share` is where the turn's draw fell within the chance to grow: a spare random number. */
static inline void grow(Walk *walk, const Chances *chances, uint32_t draw, double share)
{
    const Lattice *lattice = &walk->rules->lattice;
    const uint32_t chance = draw >> 1, forward = lattice->monomer - 2;
    if (chance < chances->monomer ||
        (chance == chances->monomer && share < chances->monomer_rest)) {
        grow_into_ghost(walk);
        return;
    }
    const uint32_t direction = chance < chances->backward ? forward + (chance >= chances->forward)
                                                          : DIRECTION_IN_SPACE(draw, forward);
    move_head(walk, direction);
    walk->head.laid = direction;
}

static inline void shrink(Walk *walk, uint32_t draw)
{
    const Lattice *lattice = &walk->rules->lattice;
    Head *head = &walk->head;
    const uint32_t direction = lines_remove(&walk->lines, head->site, draw, head->laid);
    head->laid = NO_LINE;
    if (direction == lattice->monomer)
        shrink_into_ghost(walk);
    else
        move_head(walk, lattice_reverse(direction));
}

static inline void step_at_site(Walk *walk, uint32_t turn_draw, uint32_t move_draw)
{
    Rules *rules = walk->rules;
    Head *head = &walk->head;
    const Mode mode = head_mode(head);
    if (mode == MODE_GROW && !lines_add(&walk->lines, head->site, head->laid)) {
        fault_note(&walk->chain->fault, FAULT_MEMORY);
        return;
    }
    const uint32_t n = lines_count(&walk->lines, head->site);
    if ((int32_t)n >= rules->weights.count &&
        !fault_note(&walk->chain->fault, weights_reach(&rules->weights, (int32_t)n)))
        return;

    const Chances *chances = walk->chances;
    if (walk->chain->flatten.count > 0)
        chances += lattice_distance(&rules->lattice, head->tail, head->site, rules->lattice.d - 1);
    const Turn turn = chances_turn(chances, &rules->weights, n);
    histogram_visit(&walk->histogram, head->site, head->tail, turn.weight);
    walk->window.bins[head->place] += turn.weight;
    walk->closing += (uint64_t)turn.erase * lines_monomers(&walk->lines, head->site);
    if (turn_draw >> 1 < turn.grow[mode])
        grow(walk, chances, move_draw, (turn_draw >> 1) / (double)turn.grow[mode]);
    else
        shrink(walk, move_draw);
}

void walk_step(Walk *walk, uint32_t turn_draw, uint32_t move_draw)
{
    if (flux_at_edge(&walk->window, walk->head.place))
        walk->head.place = flux_settle(&walk->window, walk->head.place, walk->chain);
    if (walk->head.site == walk->rules->lattice.ghost)
        step_at_ghost(walk, turn_draw, move_draw);
    else
        step_at_site(walk, turn_draw, move_draw);
}

void walk_run(Walk *walk, int32_t steps)
{
    for (int32_t step = 0; step < steps && walk->chain->fault == NO_FAULT; step++) {
        const uint32_t turn_draw = RNG_NEXT32(walk->rng), move_draw = RNG_NEXT32(walk->rng);
        walk_step(walk, turn_draw, move_draw);
    }
}

void walk_open_stretch(Walk *walk)
{
    walk->counted = walk->head.countdown = (uint32_t)walk->chain->countdown;
    walk->ghost_turn = turn_make(walk->rules->ghost_k, walk->pairs, walk->rules->balance);
    walk->closing = 0;
    const Flatten *flatten = &walk->chain->flatten;
    if (flatten->count == 0)
        chances_fill(walk->chances, walk->chain, &walk->rules->weights, (const double[]){1, 1, 1});
    for (int32_t t = 0, nt = flatten->count; t < nt; t++) {
        const double rho[] = {flatten->rho[(t + nt - 1) % nt], flatten->rho[t],
                              flatten->rho[(t + 1) % nt]};
        chances_fill(&walk->chances[t], walk->chain, &walk->rules->weights, rho);
    }
}

void walk_close_stretch(Walk *walk)
{
    Chain *chain = walk->chain;
    count_returns(walk);
    histogram_settle(&walk->histogram, chain);
    walk->head.place = flux_settle(&walk->window, walk->head.place, chain);
    chain->countdown = (int32_t)walk->head.countdown;
    chain->sums[SUM_WORMS] = chain->sums[SUM_ATTEMPTS] = chain->sums[SUM_RETURNS];
    chain->sums[SUM_CLOSING] = (double)walk->closing / CERTAIN / walk->rules->ghost_k;
}
