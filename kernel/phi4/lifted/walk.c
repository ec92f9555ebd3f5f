/* A step measures, goes on or turns, and moves: see step_at_site() and step_at_ghost(). The moves
 * come first, each beside its inverse. */
#include "kernel/phi4/lifted/walk.h"

#include "kernel/phi4/samplers.h"

static inline Mode head_mode(const Head *head)
{
    return head->laid == NO_LINE ? MODE_SHRINK : MODE_GROW;
}

static inline bool head_is_real(const Walk *walk)
{
    return walk->head.colour >= walk->rules->lattice.first_real;
}

static inline size_t head_slot(const Walk *walk)
{
    return lattice_slot(&walk->rules->lattice, walk->head.site, walk->head.colour);
}

static inline MonomerKind tail_kind(const Walk *walk)
{
    return head_is_real(walk) ? MONOMER_REAL : MONOMER_PHI;
}

/* Adds a line to those of the head's site and field component. */
static inline void add_line(Walk *walk, uint32_t direction)
{
    if (!lines_add(&walk->lines, head_slot(walk), direction))
        fault_note(&walk->chain->fault, FAULT_MEMORY);
}

/* Changes n, half the line ends at the head's site. For N = 2 it is not stored. */
static inline void change_n(Walk *walk, int32_t change)
{
    const Lattice *lattice = &walk->rules->lattice;
    if (lattice->is_coloured)
        walk->lines.words[lattice_n_slot(lattice, walk->head.site)] += (uint32_t)change;
}

/* Moves along a link. Each updates the site that the head leaves; arrive() updates the next. */

static inline void move_head(Walk *walk, uint32_t direction)
{
    const Lattice *lattice = &walk->rules->lattice;
    walk->head.site = lattice_neighbour(lattice, walk->head.site, direction);
    walk->head.flux_bin += head_is_real(walk) ? 0 : lattice->rise[direction];
}

static inline void grow_along(Walk *walk, uint32_t direction)
{
    if (head_is_real(walk))
        add_line(walk, lattice_reverse(direction));
    move_head(walk, direction);
    walk->head.laid = direction;
    walk->head.erased = NO_LINE;
}

static inline void shrink_along(Walk *walk, uint32_t direction)
{
    move_head(walk, direction);
    walk->head.erased = head_is_real(walk) || walk->tuning->is_pulled ? direction : NO_LINE;
}

/* Makes the update of the head's site that the last move deferred; see state.h. */
static inline void arrive(Walk *walk)
{
    const Head *head = &walk->head;
    if (head_mode(head) == MODE_GROW) {
        add_line(walk, head->laid);
        change_n(walk, 1);
    } else if (head_is_real(walk) && head->erased != NO_LINE) {
        lines_take(&walk->lines, head_slot(walk), head->erased);
    }
}

/* Moves to and from the ghost, which lay or erase a monomer. */

/* Puts the head on the ghost. The worm's tail, unless just erased, becomes a lasting monomer. */
static void close_worm(Walk *walk)
{
    const uint32_t ghost = walk->rules->lattice.ghost;
    if (walk->head.tail != ghost)
        ghost_add_monomer(walk, tail_kind(walk), walk->head.tail, 1);
    walk->head.site = walk->head.tail = ghost;
    walk->head.erased = NO_LINE;
}

static void grow_from_ghost(Walk *walk, uint32_t colour_draw, uint32_t site_draw)
{
    const Rules *rules = walk->rules;
    const Probability uniform = SECOND_UNIFORM(colour_draw);
    Head *head = &walk->head;
    head->site = head->tail = lattice_random_site(&rules->lattice, site_draw);
    head->laid = rules->lattice.monomer;
    head->colour = uniform < rules->below_colour[ROLE_FIRST] ? ROLE_FIRST
                   : uniform < rules->below_colour[ROLE_NEUTRAL]
                       ? ROLE_NEUTRAL
                       : SPECTATOR_COLOUR(colour_draw, rules->lattice.colours);
}

static void shrink_into_ghost(Walk *walk)
{
    Head *head = &walk->head;
    if (head->site == head->tail)
        head->tail = walk->rules->lattice.ghost;
    else
        ghost_add_monomer(walk, tail_kind(walk), head->site, -1);
    close_worm(walk);
}

static void grow_into_ghost(Walk *walk)
{
    const uint32_t monomer = walk->rules->lattice.monomer, site = walk->head.site;
    Ghost *ghost = &walk->ghost;
    if (head_is_real(walk)) {
        add_line(walk, monomer);
        ghost_add_monomer(walk, MONOMER_REAL, site, 1);
    } else if (ghost_reserve(ghost, ghost->pairs + 1)) {
        ghost->ends[ghost->pairs] = site;
        ghost_add_monomer(walk, MONOMER_PHI_STAR, site, 1);
        walk->chain->sums[SUM_BIRTHS] += walk->rules->slowdown / walk->rules->boost[ROLE_FIRST];
    } else {
        fault_note(&walk->chain->fault, FAULT_MEMORY);
    }
    close_worm(walk);
    walk->head.laid = monomer;
}

static void shrink_from_ghost(Walk *walk, uint32_t colour_draw, uint32_t rank_draw)
{
    const Lattice *lattice = &walk->rules->lattice;
    const double of_phi = ghost_phi_rate(walk), of_all = of_phi + ghost_real_rate(walk);
    Ghost *ghost = &walk->ghost;
    Head *head = &walk->head;
    head->laid = NO_LINE;
    if (SECOND_UNIFORM(colour_draw) * of_all < CERTAIN * of_phi) {
        uint32_t *end = &ghost->ends[(uint64_t)rank_draw * ghost->pairs >> 32];
        head->site = *end;
        head->colour = ROLE_FIRST;
        *end = ghost->ends[ghost->pairs - 1];
        ghost_add_monomer(walk, MONOMER_PHI_STAR, head->site, -1);
    } else {
        head->site =
            fenwick_find(&ghost->real, (uint32_t)((uint64_t)rank_draw * ghost->real.count >> 32));
        head->colour = lattice->first_real;
        head->erased = lattice->monomer;
        ghost_add_monomer(walk, MONOMER_REAL, head->site, -1);
    }
}

/* The step itself, which chooses among the moves above. */

/* Draws the line to lay, in proportion to its rate. A monomer's tiny probability is rounded down to
 * 31 bits, an error that would add up over a worm of V steps. So where the draw equals that rounded
 * value, `spare`, which is uniform from 0 to 1, decides. */
static inline uint32_t choose_line(const Lattice *lattice, const Rates *c,
                                   const Transition *transition, uint32_t draw, double spare)
{
    const Probability uniform = UNIFORM(draw);
    const uint32_t forward = lattice_forward(lattice);
    if (uniform < transition->monomer ||
        (uniform == transition->monomer && spare < c->monomer / c->k * CERTAIN - uniform))
        return lattice->monomer;
    return uniform < transition->backward ? forward + (uniform >= transition->forward)
                                          : DIRECTION_IN_SPACE(draw, forward);
}

static inline void grow(Walk *walk, uint32_t line)
{
    if (line == walk->rules->lattice.monomer)
        grow_into_ghost(walk);
    else
        grow_along(walk, line);
}

/* Moves the head back along a line that the caller has removed from the head's site. */
static inline void shrink(Walk *walk, uint32_t line)
{
    change_n(walk, -1);
    walk->head.laid = NO_LINE;
    if (line == walk->rules->lattice.monomer)
        shrink_into_ghost(walk);
    else
        shrink_along(walk, lattice_reverse(line));
}

/* Undoes a move away from the tail with probability 1 - new / old `pull` weight. True if it did. */
static bool pull_back(Walk *walk, uint32_t draw)
{
    Head *head = &walk->head;
    const uint32_t before = head->level;
    head->level = pull_level(&walk->rules->lattice, head->site, head->tail);
    if (head->level <= before || SECOND_UNIFORM(draw) < walk->rules->outwards[head->level])
        return false;
    if (head_mode(head) == MODE_SHRINK) {
        grow_along(walk, lattice_reverse(head->erased));
    } else {
        lines_take(&walk->lines, head_slot(walk), head->laid);
        shrink(walk, head->laid);
    }
    return true;
}

/* The row of the table of rates, by the head's field component and its distance from the tail. */
static inline uint32_t head_row(const Walk *walk)
{
    const Lattice *lattice = &walk->rules->lattice;
    const Head *head = &walk->head;
    if (walk->tuning->flatten.count > 0)
        return walk->first_row + (head->colour > 0 ? lattice->nt : 0) +
               lattice_distance(lattice, head->tail, head->site, lattice->d - 1);
    return (walk->tuning->is_pulled ? head->level * ROLES : 0) + role_of(head->colour);
}

static inline void measure_at_site(Walk *walk, const Transition *transition)
{
    const Head *head = &walk->head;
    histogram_visit(&walk->histogram, role_of(head->colour), head->site, head->tail,
                    transition->weight);
    if (!head_is_real(walk))
        walk->flux.bins[head->flux_bin] += transition->weight;
    if (!walk->rules->lattice.is_coloured)
        walk->closing += (uint64_t)transition->erase *
                         lines_along(&walk->lines, head_slot(walk), walk->rules->lattice.monomer);
}

static void step_at_site(Walk *walk, uint32_t turn_draw, uint32_t move_draw)
{
    const Rules *rules = walk->rules;
    const Head *head = &walk->head;
    arrive(walk);
    if (walk->chain->fault != NO_FAULT || (walk->tuning->is_pulled && pull_back(walk, turn_draw)))
        return;
    const uint32_t row = head_row(walk), n = site_n(walk, head->site);
    if (!walk_extend_weights(walk, n))
        return;
    const Transition transition = rules_transition(rules, row, n);

    measure_at_site(walk, &transition);
    const Probability to_grow = transition.grow[head_mode(head)];
    if (UNIFORM(turn_draw) < to_grow)
        grow(walk, choose_line(&rules->lattice, &rules->rates[row], &transition, move_draw,
                               UNIFORM(turn_draw) / (double)to_grow));
    else
        shrink(walk, lines_remove(&walk->lines, head_slot(walk), move_draw, head->laid));
}

/* Measures the closed configuration, and every `period` calls redraws its loops' components. In
 * thermalisation it only redraws them, at the first closed visit of each batch of steps. */
static void measure_and_recolour(Walk *walk)
{
    const int32_t interval = walk->chain->interval;
    ghost_count_returns(walk);
    walk->ghost.counted = walk->head.countdown = interval > 0 ? (uint32_t)interval : INT32_MAX;
    if (interval > 0)
        walk_measure_closed(walk);
    if (plan_recolours(walk->chain->plan) && (interval == 0 || --walk->recolouring.due == 0))
        walk_recolour(walk);
}

static void step_at_ghost(Walk *walk, uint32_t turn_draw, uint32_t move_draw)
{
    Head *head = &walk->head;
    walk->flux.bins[walk->flux.size + head->flux_bin]++;
    if (--head->countdown == 0)
        measure_and_recolour(walk);
    if (UNIFORM(turn_draw) < walk->ghost.grow[head_mode(head)])
        grow_from_ghost(walk, turn_draw, move_draw);
    else
        shrink_from_ghost(walk, turn_draw, move_draw);
}

void walk_step(Walk *walk, uint32_t turn_draw, uint32_t move_draw)
{
    if (flux_at_edge(&walk->flux, walk->head.flux_bin))
        ghost_flush_flux(walk);
    if (walk->head.site == walk->rules->lattice.ghost)
        step_at_ghost(walk, turn_draw, move_draw);
    else
        step_at_site(walk, turn_draw, move_draw);
}

void walk_run(Walk *walk, int32_t steps)
{
    for (int32_t i = 0; i < steps && walk->chain->fault == NO_FAULT; i++) {
        const uint32_t turn_draw = RNG_NEXT32(walk->rng), move_draw = RNG_NEXT32(walk->rng);
        walk_step(walk, turn_draw, move_draw);
    }
}

void walk_open_stretch(Walk *walk)
{
    const Chain *chain = walk->chain;
    walk->ghost.counted = walk->head.countdown =
        chain->interval == 0 && plan_recolours(chain->plan) ? 1 : (uint32_t)chain->countdown;
    const Model *model = &chain->plan->model;
    walk->flux.open_unit =
        1 / (opening_source(model) * model_volume(model) * sums_per_slice(chain->plan, 0));
    ghost_update_rates(walk);
    walk->closing = 0;
}

void walk_close_stretch(Walk *walk)
{
    Chain *chain = walk->chain;
    ghost_count_returns(walk);
    histogram_flush(&walk->histogram, chain);
    ghost_flush_flux(walk);
    chain->countdown = (int32_t)walk->head.countdown;
    chain->sums[SUM_WORMS] = chain->sums[SUM_ATTEMPTS] = chain->sums[SUM_RETURNS];
    chain->sums[SUM_CLOSING] = (double)walk->closing / CERTAIN / walk->rules->ghost_k;
}
