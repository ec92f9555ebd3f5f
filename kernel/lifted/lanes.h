/* walk_step() for WIDTH chains at once: the one source of every code path. Each lanes_*.c includes
 * it after defining WIDTH, the types Vector and Mask, and a few operations on them.
 *
 * The lanes make the common steps, without a branch. The others are rare, and a lane that meets one
 * leaves it to walk_step(), with the same random words, so that the paths agree bit for bit. */
#include "kernel/lifted/team.h"

typedef struct {
    Vector site, laid, tail, countdown, place, colour, erased; /* as in Head */
} Heads;

/* A step's visits, as indices into the team's weights and bins. They are added during the next
 * step, while its gather is under way. */
typedef struct {
    Vector weight;
    Vector slice[MODEL_MAX_DIMENSION]; /* time comes first */
    Vector distance[MODEL_MAX_DIMENSION];
    Vector flux;
} Visits;

/* The team's chances are read as an array of doubles, in which the weights start here. */
enum {
    FIRST_WEIGHT = offsetof(Chances, weight) / sizeof(double),
    RETURN_WEIGHT = offsetof(Chances, one) / sizeof(double)
};

/* What a step has to do. The usual cases are constants, and get loops of their own. */
typedef struct {
    bool sourced, has_flux, flattened, coloured;
    bool has_own_chances; /* they differ from lane to lane */
    bool has_more_rays;   /* than that of time at zero momentum */
} Variant;

typedef struct {
    Heads heads;
    Visits visits;
    Vector rng[4];
    Vector ghost_grow[MODE_COUNT];
    Vector closing_low, closing_high;
    Vector first_word, first_bin, first_flux, first_chances; /* in the team's arrays */
    Walk *walks;
} Lanes;

/* What chances_turn() and the Chances hold for one step. */
typedef struct {
    Vector grow, erase, weight, monomer, forward, backward;
} LaneChances;

static void lane_from_walk(Lanes *lanes, int32_t lane)
{
    const Walk *walk = &lanes->walks[lane];
    lanes->heads.site[lane] = walk->head.site;
    lanes->heads.laid[lane] = walk->head.laid;
    lanes->heads.tail[lane] = walk->head.tail;
    lanes->heads.countdown[lane] = walk->head.countdown;
    lanes->heads.place[lane] = walk->head.place;
    lanes->heads.colour[lane] = walk->head.colour;
    lanes->heads.erased[lane] = walk->head.erased;
    lanes->ghost_grow[MODE_GROW][lane] = walk->ghost_turn.grow[MODE_GROW];
    lanes->ghost_grow[MODE_SHRINK][lane] = walk->ghost_turn.grow[MODE_SHRINK];
}

static Head lane_head(const Heads *heads, int32_t lane)
{
    return (Head){heads->site[lane],      heads->laid[lane],  heads->tail[lane],
                  heads->countdown[lane], heads->place[lane], heads->colour[lane],
                  heads->erased[lane]};
}

static void lanes_open(Lanes *lanes, const Team *team, Walk *walks)
{
    *lanes = (Lanes){.walks = walks};
    for (int32_t lane = 0; lane < WIDTH; lane++) {
        lane_from_walk(lanes, lane);
        lanes->visits.weight[lane] = FIRST_WEIGHT;
        for (int32_t i = 0; i < 4; i++)
            lanes->rng[i][lane] = walks[lane].rng[i];
        lanes->first_word[lane] = (uint32_t)(walks[lane].lines.words - team->words);
        lanes->first_bin[lane] = (uint32_t)(walks[lane].histogram.bins - team->bins);
        lanes->first_flux[lane] = (uint32_t)(walks[lane].window.bins - team->bins);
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

/* Whether a chance out of 2^31 is below a threshold, which may be 2^31 itself. */
VECTOR_CODE Mask below(Vector chance, Vector threshold)
{
    return less(chance - threshold, splat(0));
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
        .monomer = splat(chances->monomer),
        .forward = splat(chances->forward),
        .backward = splat(chances->backward),
        .weight = FIRST_WEIGHT + n,
    };
}

VECTOR_CODE Vector lanes_role(Vector colour)
{
    return choose(less(colour, splat(ROLE_SPECTATOR)), colour, splat(ROLE_SPECTATOR));
}

/* head_chances(), where they differ from lane to lane. */
VECTOR_CODE LaneChances lanes_own_chances(const Team *team, const Lanes *lanes, Vector n,
                                          Mask shrank, Variant variant)
{
    const Lattice *lattice = &team->rules.lattice;
    Vector index = lanes_role(lanes->heads.colour);
    if (variant.flattened) {
        const Vector nt = splat(lattice->nt);
        const Vector head = lanes->heads.site & lattice->time_field;
        const Vector tail = lanes->heads.tail & lattice->time_field;
        index = lanes->first_chances + choose(equal(index, splat(0)), index, nt) + head - tail +
                choose(less(head, tail), nt, splat(0));
    }
    const Vector bytes = index * (uint32_t)sizeof(Chances), word = bytes / 4,
                 count = n & COUNT_MASK;
    const Vector mode = choose(shrank, splat(MODE_SHRINK), splat(MODE_GROW));
    return (LaneChances){
        .grow = gather(team->chances->grow[0], word + mode * TABLE_SIZE + count),
        .erase = variant.coloured ? splat(0) : gather(team->chances->erase, word + count),
        .monomer = variant.sourced ? gather(&team->chances->monomer, word) : splat(0),
        .forward = gather(&team->chances->forward, word),
        .backward = gather(&team->chances->backward, word),
        .weight = bytes / 8 + FIRST_WEIGHT + count,
    };
}

VECTOR_CODE Vector lanes_new_colour(const Rules *rules, Vector draw)
{
    const Vector chance = COLOUR_CHANCE(draw);
    return choose(below(chance, splat(rules->below_colour[ROLE_FIRST])), splat(ROLE_FIRST),
                  choose(below(chance, splat(rules->below_colour[ROLE_NEUTRAL])),
                         splat(ROLE_NEUTRAL), SPECTATOR_COLOUR(draw, rules->lattice.colours)));
}

VECTOR_CODE void lanes_note_ray(Lanes *lanes, int32_t ray, Vector first, uint32_t extent,
                                Vector head, Vector tail, Mask no_tail, Variant variant)
{
    const Vector own = variant.coloured
                           ? first + lanes_role(lanes->heads.colour) * (BINS_PER_ROLE * extent)
                           : first;
    lanes->visits.distance[ray] =
        own + extent + choose(no_tail, splat(NO_DISTANCE), extent + head - tail);
    if (variant.sourced)
        lanes->visits.slice[ray] = own + head;
}

/* A lane that has no visit to note has the weight of n = 0, which is zero. A return has the weight
 * 1, and counts only in the flux window. */
VECTOR_CODE void lanes_note_visits(const Team *team, Lanes *lanes, Vector weight, Mask at_ghost,
                                   Variant variant)
{
    const Lattice *lattice = &team->rules.lattice;
    const Heads *heads = &lanes->heads;
    Visits *visits = &lanes->visits;
    const Mask no_tail = variant.sourced ? equal(heads->tail, splat(lattice->ghost)) : at_ghost;
    const int32_t in_space = variant.has_more_rays ? team->spatial_rays : 0;
    visits->weight = weight;
    Vector first = lanes->first_bin;
    for (int32_t axis = 0; axis < in_space; axis++) {
        lanes_note_ray(lanes, 1 + axis, first, lattice->extent[axis],
                       lanes_coordinate(lattice, heads->site, axis),
                       lanes_coordinate(lattice, heads->tail, axis), no_tail, variant);
        first += team->walks->histogram.bins_per_slice * lattice->extent[axis];
    }
    lanes_note_ray(lanes, 0, first, lattice->nt, heads->site & lattice->time_field,
                   heads->tail & lattice->time_field, no_tail, variant);
    for (int32_t ray = 0; variant.sourced && variant.has_flux && ray <= in_space; ray++)
        visits->slice[ray] = choose(at_ghost, visits->distance[ray], visits->slice[ray]);
    const uint32_t size = team->walks->window.size;
    const Vector open = variant.coloured ? choose(equal(heads->colour, splat(ROLE_FIRST)),
                                                  heads->place, splat(2 * size))
                                         : heads->place;
    if (variant.has_flux)
        visits->flux = lanes->first_flux + choose(at_ghost, heads->place + size, open);
}

/* Plain loads and stores beat a gather and a scatter of doubles here. `second` may be NULL. */
VECTOR_CODE void lanes_add(const Team *team, const Visits *visits, const Vector *first,
                           const Vector *second)
{
    const double *weights = (const double *)(const void *)team->chances;
    double *bins = team->bins;
#pragma GCC unroll 16
    for (int32_t lane = 0; lane < WIDTH; lane++) {
        const double weight = weights[visits->weight[lane]];
        bins[(*first)[lane]] += weight;
        if (second != NULL)
            bins[(*second)[lane]] += weight;
    }
}

/* histogram_visit(), at zero momentum. */
VECTOR_CODE void lanes_add_visits(const Team *team, const Visits *visits, Variant variant)
{
    for (int32_t ray = 0; ray <= (variant.has_more_rays ? team->spatial_rays : 0); ray++)
        if (variant.sourced)
            lanes_add(team, visits, &visits->slice[ray], &visits->distance[ray]);
        else if (variant.has_flux && ray == 0)
            lanes_add(team, visits, &visits->flux, &visits->distance[ray]);
        else
            lanes_add(team, visits, &visits->distance[ray], NULL);
    if (variant.sourced && variant.has_flux)
        lanes_add(team, visits, &visits->flux, NULL);
}

__attribute__((noinline)) static void lanes_visit_momenta(const Team *team, Lanes *lanes,
                                                          uint32_t visiting)
{
    const double *weights = (const double *)(const void *)team->chances;
    for (; visiting != 0; visiting &= visiting - 1) {
        const int32_t lane = __builtin_ctz(visiting);
        const Head head = lane_head(&lanes->heads, lane);
        HeadHistogram *histogram = &lanes->walks[lane].histogram;
        histogram_visit(histogram, role_of(head.colour), head.site, head.tail,
                        weights[lanes->visits.weight[lane]], histogram->rays.plain);
    }
}

VECTOR_CODE void lanes_step(const Team *team, Lanes *lanes, Variant variant)
{
    const Lattice *lattice = &team->rules.lattice;
    const Lines *lines = &team->walks->lines;
    const Vector ghost = splat(lattice->ghost), monomer = splat(lattice->monomer);
    const Vector none = splat(0), one = splat(1), no_line = splat(NO_LINE);
    const Vector turn_draw = RNG_NEXT32(lanes->rng), move_draw = RNG_NEXT32(lanes->rng);
    Heads *head = &lanes->heads;
    const Mask at_ghost = equal(head->site, ghost), shrank = equal(head->laid, no_line);
    const Mask real =
        variant.coloured ? ~less(head->colour, splat(lattice->first_real)) : (Mask){0};

    /* Arrive, with the line that was just laid or erased. */
    const Vector site_slot =
        lanes->first_word + (variant.coloured ? head->site * lattice->stride : head->site);
    const Vector slot = variant.coloured ? site_slot + head->colour : site_slot;
    const Vector found = gather(team->words, slot);
    const Vector found_n =
        variant.coloured ? gather(team->words, site_slot + lattice->colours) : found & COUNT_MASK;
    lanes_add_visits(team, &lanes->visits, variant);
    const Mask takes = real & ~equal(head->erased, no_line);
    const Vector word = choose(
        shrank,
        variant.coloured ? choose(takes, WORD_TAKE(found, head->erased, lines), found) : found,
        WORD_PUSH(found, head->laid, lines->bits));
    const Vector n = found_n + choose(shrank, none, one);
    const Vector own = variant.coloured
                           ? (found & COUNT_MASK) + choose(shrank, choose(takes, -one, none), one)
                           : n;
    const Vector monomers = variant.coloured ? none : WORD_MONOMERS(word, lines);

    /* Go on, or turn. */
    const LaneChances chances = variant.has_own_chances
                                    ? lanes_own_chances(team, lanes, n, shrank, variant)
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
    const Vector first = choose(less(one, own), choose(shrank, none, one), none);
    const Vector place = first + WORD_CHOOSE(move_draw, own - first);
    const Vector shift =
        (COUNT_BITS + 4 * place - (place & (lines->bits - 4))) % 32; /* 3 or 4 bits each */
    const Vector old_line = WORD_READ(word, shift, lines->bits);
    const Mask closes = ~grows & equal(old_line, monomer);

    /* Rare: a measurement, a crowd, two monomers on a site, a change to any but the tail, and the
     * edge of the flux window. */
    const Mask rare_at_ghost = ~opens | equal(head->countdown, one);
    Mask rare_at_site =
        less(splat(lines->capacity), variant.coloured ? own + choose(real, one, none) : own) |
        (grows & ~below(chances.monomer, chance)) | (closes & ~equal(head->site, head->tail));
    rare_at_site |=
        variant.coloured ? less(splat(TABLE_SIZE - 1), n) : ~equal(monomers & (monomers - 1), none);
    Mask is_rare = (at_ghost & rare_at_ghost) | (~at_ghost & rare_at_site);
    if (variant.has_flux)
        is_rare |=
            equal(head->place, none) | equal(head->place, splat(team->walks->window.size - 1));
    const Mask moves = ~at_ghost & ~is_rare;

    const Vector weight = choose(moves, chances.weight, splat(FIRST_WEIGHT));
    lanes_note_visits(team, lanes,
                      variant.has_flux ? choose(at_ghost & ~is_rare, splat(RETURN_WEIGHT), weight)
                                       : weight,
                      at_ghost, variant);
    if (variant.has_more_rays && team->plan->momenta > 0)
        lanes_visit_momenta(team, lanes, mask_bits(moves));
    if (!variant.coloured) {
        const Vector closing = choose(moves & ~equal(monomers, none), chances.erase, none);
        lanes->closing_low += closing;
        lanes->closing_high -= (Vector)(lanes->closing_low < closing);
    }

    /* Leave. */
    const Vector grown =
        variant.coloured ? choose(real, WORD_PUSH(word, new_line ^ 1, lines->bits), word) : word;
    scatter(team->words, slot,
            choose(moves, choose(grows, grown, WORD_REMOVE(word, shift, lines->bits)), found));
    if (variant.coloured)
        scatter(team->words, site_slot + lattice->colours,
                choose(moves, n - choose(grows, none, one), found_n));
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
    if (variant.has_flux)
        head->place += choose(at_ghost | real, none, lookup8(lattice->rise, direction));
    if (variant.coloured) {
        head->colour = choose(at_ghost, lanes_new_colour(&team->rules, turn_draw), head->colour);
        head->erased = choose(real & ~(at_ghost | grows | closes), direction, no_line);
    }

    for (uint32_t rare = rare_lanes; rare != 0; rare &= rare - 1) {
        const int32_t lane = __builtin_ctz(rare);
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
    const Plan *plan = team->plan;
    const bool roles_differ = plan->model.components > 2 &&
                              (model_has_source(&plan->model) || team->walks->chain->mu != 0);
    const Variant variant = {
        model_has_source(&plan->model), sums_apply(plan, SUM_SECTORS), plan->flatten,
        plan->model.components != 2,    plan->flatten || roles_differ, rays_count(plan) > 1};
    if (variant.has_own_chances || variant.has_more_rays || (variant.coloured && variant.sourced))
        lanes_advance(team, lanes, vectors, steps, variant);
    else if (variant.coloured)
        lanes_advance(team, lanes, vectors, steps,
                      (Variant){.has_flux = variant.has_flux, .coloured = true});
    else if (variant.sourced)
        lanes_advance(team, lanes, vectors, steps, (Variant){.sourced = true});
    else
        lanes_advance(team, lanes, vectors, steps, (Variant){.has_flux = true});
    for (int32_t i = 0; i < vectors; i++)
        lanes_close(&lanes[i]);
    return vectors * WIDTH;
}

TARGET static void add_scaled_wide(double *restrict out, const double *restrict values,
                                   size_t count, double factor)
{
    add_scaled(out, values, count, factor);
}
