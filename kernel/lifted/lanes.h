/* walk_step() for WIDTH chains at once: the one source of every code path. Each lanes_*.c includes
 * it after defining WIDTH, the types Vector and Mask, and a few operations on them.
 *
 * The lanes make the common steps, without a branch. The others are rare, and a lane that meets one
 * leaves it to walk_step(), with the same random words, so that the paths agree bit for bit. */
#include "kernel/lifted/team.h"

typedef struct {
    Vector site, laid, tail, countdown, place; /* as in Head */
} Heads;

/* A step's visits, as indices into the team's weights and bins. They are added during the next
 * step, while its gather is under way. */
typedef struct {
    Vector weight;
    Vector slice[MODEL_MAX_DIMENSION]; /* without a source, that of time is the flux instead */
    Vector distance[MODEL_MAX_DIMENSION];
} Visits;

/* The team's chances are read as an array of doubles, in which the weights start here. */
enum {
    FIRST_WEIGHT = offsetof(Chances, weight) / sizeof(double),
    RETURN_WEIGHT = offsetof(Chances, one) / sizeof(double)
};

/* What the compiler makes a loop of its own for. */
typedef enum { WITH_SOURCE, WITHOUT_SOURCE, FLATTENED } Variant;

typedef struct {
    Heads heads;
    Visits visits;
    Vector rng[4];
    Vector ghost_grow[MODE_COUNT];
    Vector closing_low, closing_high;
    Vector first_word, first_bin, first_chances; /* in the team's arrays */
    Walk *walks;
} Lanes;

/* What chances_turn() and the Chances hold for one step. */
typedef struct {
    Vector grow, erase, weight, forward, backward;
} LaneChances;

static void lane_from_walk(Lanes *lanes, int32_t lane)
{
    const Walk *walk = &lanes->walks[lane];
    lanes->heads.site[lane] = walk->head.site;
    lanes->heads.laid[lane] = walk->head.laid;
    lanes->heads.tail[lane] = walk->head.tail;
    lanes->heads.countdown[lane] = walk->head.countdown;
    lanes->heads.place[lane] = walk->head.place;
    lanes->ghost_grow[MODE_GROW][lane] = walk->ghost_turn.grow[MODE_GROW];
    lanes->ghost_grow[MODE_SHRINK][lane] = walk->ghost_turn.grow[MODE_SHRINK];
}

static Head lane_head(const Heads *heads, int32_t lane)
{
    return (Head){heads->site[lane], heads->laid[lane], heads->tail[lane], heads->countdown[lane],
                  heads->place[lane]};
}

static void lanes_open(Lanes *lanes, const Team *team, Walk *walks)
{
    *lanes = (Lanes){.walks = walks};
    for (int32_t lane = 0; lane < WIDTH; lane++) {
        const HeadHistogram *histogram = &walks[lane].histogram;
        lane_from_walk(lanes, lane);
        lanes->visits.weight[lane] = FIRST_WEIGHT;
        for (int32_t i = 0; i < 4; i++)
            lanes->rng[i][lane] = walks[lane].rng[i];
        lanes->first_word[lane] = (uint32_t)(walks[lane].lines.words - team->words);
        lanes->first_bin[lane] =
            (uint32_t)(histogram->along[histogram->first_axis].visits - team->bins);
        lanes->first_chances[lane] = (uint32_t)(walks[lane].chances - team->chances);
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

VECTOR_CODE Vector lanes_coordinate(const Lattice *lattice, Vector site, int32_t axis)
{
    return (site & lattice->field[2 * axis]) >> lattice->shift[axis];
}

VECTOR_CODE Vector lanes_neighbour(const Lattice *lattice, Vector site, Vector direction)
{
    const Mask at_edge =
        equal(site & lookup8(lattice->field, direction), lookup8(lattice->edge, direction));
    return site + choose(at_edge, lookup8(lattice->across, direction),
                         lookup8(lattice->inside, direction));
}

VECTOR_CODE Vector lanes_random_site(const Lattice *lattice, Vector draw)
{
    if (!lattice->has_gaps)
        return multiply_high(draw, lattice->ghost);
    Vector site = {0};
    for (int32_t field = lattice->d - 1; field >= 0; field--) {
        const int32_t axis = lattice_field_axis(lattice, field);
        site |= multiply_high(draw, lattice->extent[axis]) << lattice->shift[axis];
        draw *= lattice->extent[axis];
    }
    return site;
}

VECTOR_CODE LaneChances lanes_chances(const Team *team, Vector n, Mask shrank)
{
    const Chances *chances = team->chances;
    return (LaneChances){
        .grow = choose(shrank, lookup16(chances->grow[MODE_SHRINK], n),
                       lookup16(chances->grow[MODE_GROW], n)),
        .erase = lookup16(chances->erase, n),
        .forward = splat(chances->forward),
        .backward = splat(chances->backward),
        .weight = FIRST_WEIGHT + n,
    };
}

/* Under `flatten` each lane has chances of its own, which depend on its distance from the tail. */
VECTOR_CODE LaneChances lanes_flattened_chances(const Team *team, const Lanes *lanes, Vector n,
                                                Mask shrank)
{
    const Lattice *lattice = &team->rules.lattice;
    const Vector head = lanes_coordinate(lattice, lanes->heads.site, lattice->d - 1);
    const Vector tail = lanes_coordinate(lattice, lanes->heads.tail, lattice->d - 1);
    const Vector wrap = choose(less(head, tail), splat(lattice->extent[lattice->d - 1]), splat(0));
    const Vector bytes = (lanes->first_chances + head - tail + wrap) * (uint32_t)sizeof(Chances);
    const Vector word = bytes / 4, count = n & COUNT_MASK;
    const Vector mode = choose(shrank, splat(MODE_SHRINK), splat(MODE_GROW));
    return (LaneChances){
        .grow = gather(team->chances->grow[0], word + mode * TABLE_SIZE + count),
        .erase = gather(team->chances->erase, word + count),
        .forward = gather(&team->chances->forward, word),
        .backward = gather(&team->chances->backward, word),
        .weight = bytes / 8 + FIRST_WEIGHT + count,
    };
}

/* A lane that has no visit to note has the weight of n = 0, which is zero. */
VECTOR_CODE void lanes_note_visits(const Team *team, Lanes *lanes, Vector weight, Variant variant)
{
    const Lattice *lattice = &team->rules.lattice;
    const Heads *heads = &lanes->heads;
    const Mask no_tail = equal(heads->tail, splat(lattice->ghost));
    lanes->visits.weight = weight;
    Vector first = lanes->first_bin;
    for (int32_t axis = team->walks->histogram.first_axis; axis < lattice->d; axis++) {
        const uint32_t extent = lattice->extent[axis];
        const Vector head = lanes_coordinate(lattice, heads->site, axis);
        const Vector apart = extent + head - lanes_coordinate(lattice, heads->tail, axis);
        lanes->visits.slice[axis] = first + head;
        lanes->visits.distance[axis] = first + extent + choose(no_tail, splat(NO_DISTANCE), apart);
        first += BINS_PER_SLICE * extent;
    }
    if (variant != WITH_SOURCE)
        lanes->visits.slice[lattice->d - 1] =
            first + heads->place + choose(no_tail, splat(team->walks->window.size), splat(0));
}

/* histogram_visit(). Plain loads and stores beat a gather and a scatter of doubles here. */
VECTOR_CODE void lanes_add_visits(const Team *team, const Visits *visits, Variant variant)
{
    const double *weights = (const double *)(const void *)team->chances;
    double *bins = team->bins;
    for (int32_t axis = team->walks->histogram.first_axis; axis < team->rules.lattice.d; axis++) {
        const bool both = variant == WITH_SOURCE || axis == team->rules.lattice.d - 1;
#pragma GCC unroll 16
        for (int32_t lane = 0; both && lane < WIDTH; lane++) {
            const double weight = weights[visits->weight[lane]];
            bins[visits->slice[axis][lane]] += weight;
            bins[visits->distance[axis][lane]] += weight;
        }
#pragma GCC unroll 16
        for (int32_t lane = 0; !both && lane < WIDTH; lane++)
            bins[visits->distance[axis][lane]] += weights[visits->weight[lane]];
    }
}

/* Whether a chance out of 2^31 is below a threshold, which may be 2^31 itself. */
VECTOR_CODE Mask below(Vector chance, Vector threshold)
{
    return less(chance - threshold, splat(0));
}

VECTOR_CODE void lanes_step(const Team *team, Lanes *lanes, Variant variant)
{
    const Lattice *lattice = &team->rules.lattice;
    const Lines *lines = &team->walks->lines;
    const Vector ghost = splat(lattice->ghost), monomer = splat(lattice->monomer);
    const Vector none = splat(0), one = splat(1);
    const Vector turn_draw = RNG_NEXT32(lanes->rng), move_draw = RNG_NEXT32(lanes->rng);
    const Heads before = lanes->heads;
    const Mask at_ghost = equal(before.site, ghost), shrank = equal(before.laid, splat(NO_LINE));

    /* Arrive, with the line that was just laid. */
    const Vector found = gather(team->words, lanes->first_word + before.site);
    lanes_add_visits(team, &lanes->visits, variant);
    const Vector word = choose(shrank, found, WORD_PUSH(found, before.laid, lines->bits));
    const Vector n = (found & COUNT_MASK) + choose(shrank, none, one);
    const Vector monomers = WORD_MONOMERS(word, lines);

    /* Go on, or turn. */
    const LaneChances chances = variant == FLATTENED
                                    ? lanes_flattened_chances(team, lanes, n, shrank)
                                    : lanes_chances(team, n, shrank);
    const Vector ghost_grow =
        choose(shrank, lanes->ghost_grow[MODE_SHRINK], lanes->ghost_grow[MODE_GROW]);
    const Mask grows = below(turn_draw >> 1, chances.grow),
               opens = below(turn_draw >> 1, ghost_grow);

    /* The line that growing would lay. */
    const Vector chance = move_draw >> 1;
    const Vector in_time = monomer - choose(below(chance, chances.forward), splat(2), one);
    const Vector new_line = choose(below(chance, chances.backward), in_time,
                                   DIRECTION_IN_SPACE(move_draw, lattice->monomer - 2));

    /* The line that shrinking would erase. */
    const Vector first = choose(less(one, n), choose(shrank, none, one), none);
    const Vector shift =
        (COUNT_BITS + (first + WORD_CHOOSE(move_draw, n - first)) * lines->bits) % 32;
    const Vector old_line = WORD_READ(word, shift, lines->bits);
    const Mask closes = ~grows & equal(old_line, monomer);

    /* Rare: a measurement, a crowd, two monomers on a site, or a change to any but the tail; and
     * the edge of the flux window. */
    const Mask rare_at_ghost = ~opens | equal(before.countdown, one);
    const Mask rare_at_site = less(splat(lines->capacity), n) |
                              ~equal(monomers & (monomers - 1), none) |
                              (grows & ~below(splat(team->chances->monomer), chance)) |
                              (closes & ~equal(before.site, before.tail));
    Mask is_rare = (at_ghost & rare_at_ghost) | (~at_ghost & rare_at_site);
    if (variant != WITH_SOURCE)
        is_rare |=
            equal(before.place, none) | equal(before.place, splat(team->walks->window.size - 1));
    const Mask moves = ~at_ghost & ~is_rare;

    Vector weight = choose(moves, chances.weight, splat(FIRST_WEIGHT));
    if (variant != WITH_SOURCE)
        weight = choose(at_ghost & ~is_rare, splat(RETURN_WEIGHT), weight);
    lanes_note_visits(team, lanes, weight, variant);
    const Vector closing = choose(moves & ~equal(monomers, none), chances.erase, none);
    lanes->closing_low += closing;
    lanes->closing_high -= (Vector)(lanes->closing_low < closing);

    const Vector left = choose(grows, word, WORD_REMOVE(word, shift, lines->bits));
    scatter(team->words, lanes->first_word + before.site, choose(moves, left, found));
    const Vector direction = choose(grows, new_line, old_line ^ 1);
    const Vector next = lanes_neighbour(lattice, before.site, direction);
    const Vector start = lanes_random_site(lattice, move_draw);
    lanes->heads = (Heads){
        .site = choose(at_ghost, start, choose(closes, ghost, next)),
        .laid = choose(at_ghost, monomer, choose(grows, new_line, splat(NO_LINE))),
        .tail = choose(at_ghost, start, choose(closes, ghost, before.tail)),
        .countdown = before.countdown - choose(at_ghost, one, none),
        .place = before.place + (variant == WITH_SOURCE
                                     ? none
                                     : choose(at_ghost, none, lookup8(lattice->rise, direction))),
    };

    for (uint32_t rare = mask_bits(is_rare); rare != 0; rare &= rare - 1) {
        const int32_t lane = __builtin_ctz(rare);
        lanes->walks[lane].head = lane_head(&before, lane);
        walk_step(&lanes->walks[lane], turn_draw[lane], move_draw[lane]);
        lane_from_walk(lanes, lane);
    }
}

VECTOR_CODE void lanes_advance(const Team *team, Lanes *lanes, int32_t vectors, int32_t steps,
                               Variant variant)
{
    for (int32_t step = 0; step < steps; step++)
        for (int32_t i = 0; i < vectors; i++)
            lanes_step(team, &lanes[i], variant);
    for (int32_t i = 0; i < vectors; i++)
        lanes_add_visits(team, &lanes[i].visits, variant);
}

TARGET static int32_t run_lanes(Team *team, int32_t steps)
{
    Lanes lanes[TEAM_SIZE / WIDTH];
    const int32_t vectors = team->count / WIDTH;
    for (int32_t i = 0; i < vectors; i++)
        lanes_open(&lanes[i], team, &team->walks[i * WIDTH]);
    if (team->plan->flatten)
        lanes_advance(team, lanes, vectors, steps, FLATTENED);
    else if (team->plan->model.source > 0)
        lanes_advance(team, lanes, vectors, steps, WITH_SOURCE);
    else
        lanes_advance(team, lanes, vectors, steps, WITHOUT_SOURCE);
    for (int32_t i = 0; i < vectors; i++)
        lanes_close(&lanes[i]);
    return vectors * WIDTH;
}

TARGET static void add_scaled_wide(double *restrict out, const double *restrict values,
                                   size_t count, double factor)
{
    add_scaled(out, values, count, factor);
}
