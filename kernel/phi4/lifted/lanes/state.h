/* Part of step.h: the state of WIDTH chains in vectors, and their arithmetic on the lattice. */
#include "kernel/phi4/lifted/team.h"
#include "kernel/phi4/lifted/walk.h"

typedef struct {
    Vector site, laid, tail, countdown, flux_bin, colour, erased, level; /* the fields of a Head */
} Heads;

/* One step's measurements, as indices into the tables of weights and of histogram bins. They are
 * added during the next step, while it waits for memory. */
typedef struct {
    Vector weight;
    Vector slice[MODEL_MAX_DIMENSION]; /* the bin of the head's slice along each axis; time first */
    Vector distance[MODEL_MAX_DIMENSION];
    Vector flux; /* the flux bin, or for a real component the bin of the distance in time */
    Vector across[MODEL_MAX_DIMENSION - 1],
        apart[MODEL_MAX_DIMENSION - 1]; /* x, and |x - x_tail| */
} Visits;

typedef struct {
    Heads heads;
    Visits visits;
    Vector rng[4];
    Vector ghost_grow[MODE_COUNT];
    Vector closing_low, closing_high;
    Vector first_word, first_bin, first_flux, first_row; /* offsets into the shared arrays */
    Walk *walks;

    /* Copies of the move probabilities that fit in registers, by the site's number of lines. */
    Probability grow[MODE_COUNT][TABLE_SIZE], erase[TABLE_SIZE];
    /* Cumulative probabilities of a new line's direction, by the head's field component. */
    Probability monomer[TABLE_SIZE], forward[TABLE_SIZE], backward[TABLE_SIZE];
} Lanes;

/* Each chain's move probabilities. `entry` indexes rules.transitions, which has the weight. */
typedef struct {
    Vector entry, grow, erase, monomer, forward, backward;
} Transitions;

static void lane_from_walk(Lanes *lanes, int32_t lane)
{
    const Walk *walk = &lanes->walks[lane];
    lanes->heads.site[lane] = walk->head.site;
    lanes->heads.laid[lane] = walk->head.laid;
    lanes->heads.tail[lane] = walk->head.tail;
    lanes->heads.countdown[lane] = walk->head.countdown;
    lanes->heads.flux_bin[lane] = walk->head.flux_bin;
    lanes->heads.colour[lane] = walk->head.colour;
    lanes->heads.erased[lane] = walk->head.erased;
    lanes->heads.level[lane] = walk->head.level;
    lanes->ghost_grow[MODE_GROW][lane] = walk->ghost.grow[MODE_GROW];
    lanes->ghost_grow[MODE_SHRINK][lane] = walk->ghost.grow[MODE_SHRINK];
}

static Head lane_head(const Heads *heads, int32_t lane)
{
    return (Head){heads->site[lane],      heads->laid[lane],     heads->tail[lane],
                  heads->countdown[lane], heads->flux_bin[lane], heads->colour[lane],
                  heads->erased[lane],    heads->level[lane]};
}

static void lanes_open(Lanes *lanes, const Team *team, Walk *walks)
{
    *lanes = (Lanes){.walks = walks};
    for (int32_t lane = 0; lane < WIDTH; lane++) {
        lane_from_walk(lanes, lane);
        for (int32_t i = 0; i < 4; i++)
            lanes->rng[i][lane] = walks[lane].rng[i];
        lanes->first_word[lane] = (uint32_t)(walks[lane].lines.words - team->words);
        lanes->first_bin[lane] = (uint32_t)(walks[lane].histogram.bins - team->bins);
        lanes->first_flux[lane] = (uint32_t)(walks[lane].flux.bins - team->bins);
        lanes->first_row[lane] = walks[lane].first_row;
    }
    const Rules *rules = &team->rules;
    for (uint32_t n = 0; n < TABLE_SIZE; n++) {
        lanes->grow[MODE_SHRINK][n] = rules->transitions[n].grow[MODE_SHRINK];
        lanes->grow[MODE_GROW][n] = rules->transitions[n].grow[MODE_GROW];
        lanes->erase[n] = rules->transitions[n].erase;
    }
    for (uint32_t role = 0; role < ROLES && role < rules->rows; role++) {
        const Transition transition = rules_transition(rules, role, 1);
        lanes->monomer[role] = transition.monomer;
        lanes->forward[role] = transition.forward;
        lanes->backward[role] = transition.backward;
    }
}

static void lanes_close(const Lanes *lanes)
{
    for (int32_t lane = 0; lane < WIDTH; lane++) {
        Walk *walk = &lanes->walks[lane];
        walk->head = lane_head(&lanes->heads, lane);
        for (int32_t i = 0; i < 4; i++)
            walk->rng[i] = lanes->rng[i][lane];
        walk->closing += (uint64_t)lanes->closing_high[lane] << 32 | lanes->closing_low[lane];
    }
}

VECTOR_CODE Vector splat(uint32_t value)
{
    return (Vector){0} + value;
}

/* Whether a uniform number is below a probability, which may be 2^31 itself. */
VECTOR_CODE Mask below(Vector uniform, Vector probability)
{
    return negative(uniform - probability);
}

VECTOR_CODE Vector lanes_coordinate(const Lattice *lattice, Vector site, int32_t axis)
{
    return (site & lattice->mask[2 * axis]) >> lattice->shift[axis];
}

VECTOR_CODE Vector lanes_neighbour(const Lattice *lattice, Vector site, Vector direction)
{
    const Mask at_edge =
        equal(site & lookup8(lattice->mask, direction), lookup8(lattice->edge, direction));
    return site + choose(at_edge, lookup8(lattice->across, direction),
                         lookup8(lattice->inside, direction));
}

VECTOR_CODE Vector lanes_random_site(const Lattice *lattice, Vector draw)
{
    if (!lattice->has_gaps)
        return multiply_high(draw, lattice->ghost);
    Vector site = {0};
    for (int32_t rank = lattice->d - 1; rank >= 0; rank--) {
        const int32_t axis = lattice_axis_of(lattice, rank);
        site |= multiply_high(draw, lattice->extent[axis]) << lattice->shift[axis];
        draw *= lattice->extent[axis];
    }
    return site;
}

VECTOR_CODE Vector lanes_role(Vector colour)
{
    return min(colour, splat(ROLE_SPECTATOR));
}
