/* The Potts worm samples its weights exactly. On tiny lattices the transition matrix is built from
 * the real step, by finding the ranges of random numbers that lead to each outcome. Its stationary
 * state must reach every configuration with the model's weight, and the step's measurements,
 * averaged over that state, must be the sums over all spins. */
#include <complex.h>
#include <string.h>

#include "kernel/run/action.h"
#include "pipeline/base/memory.h"
#include "pipeline/spec/keys.h"
#include "tests/unit/helpers/check.h"

/* The step's generator holds the numbers to be drawn in its first two words, and counts the draws
 * in its third. */
static uint64_t scripted_next(Rng *rng)
{
    CHECK(rng->state[2] < 2);
    return rng->state[rng->state[2]++];
}

#define rng_next scripted_next
#define rng_below(rng, count) below(scripted_next(rng), (uint64_t)(count))
#include "kernel/potts/worm.c" /* NOLINT(bugprone-suspicious-include) */

enum { MOST_SITES = 4, MOST_STATES = 1 << 13, MOST_MOVES = 16, MOST_SUMS = SUM_COUNT + 32 };

/* A state is a chain as it is saved: its generator, the head, and the sites. */
enum { CHARGE = 8, SITE, ARRIVAL, SITES };

typedef struct {
    uint32_t words[SITES + MOST_SITES];
} Saved;

typedef struct {
    Saved saved;
    double share,
        sums[MOST_SUMS]; /* its stationary probability, and what a step from it measures */
    size_t moves, targets[MOST_MOVES];
    double probabilities[MOST_MOVES];
} State;

typedef struct {
    Plan plan;
    Chain chain;
    PottsTeam *team;
    State *states;
    size_t count;
} Space;

/* The state after one step with these random numbers, whose measurements are left in the chain. */
static Saved after(Space *space, const Saved *from, const uint64_t draws[2])
{
    Potts *potts = space->team->members;
    Archive archive = {.source = from->words, .size = SITES + potts->volume};
    potts_sampler.serialise(space->team, 0, &archive);
    CHECK(archive.fault == NO_FAULT);
    memset(space->chain.sums, 0, sums_width(&space->plan) * sizeof(double));
    space->chain.interval = space->chain.countdown = 1;
    potts->rng = (Rng){{draws[0], draws[1]}};
    step(potts, potts->d, space->plan.algorithm == ALGORITHM_LIFTED,
         model_has_source(&space->plan.model), 1);
    const PottsHead head = potts->head.charge != 0 ? potts->head : (PottsHead){0};
    Saved to = {{[CHARGE] = head.charge, head.site, head.arrival}};
    memcpy(to.words + SITES, potts->sites, potts->volume * sizeof(uint32_t));
    return to;
}

static bool is_same(Saved first, Saved second)
{
    return memcmp(&first, &second, sizeof first) == 0;
}

static void add_move(Space *space, State *from, Saved to, double probability)
{
    size_t target = 0, move = 0;
    while (target < space->count && !is_same(space->states[target].saved, to))
        target++;
    CHECK(target < MOST_STATES);
    if (target == space->count)
        space->states[space->count++].saved = to;
    while (move < from->moves && from->targets[move] != target)
        move++;
    CHECK(move < MOST_MOVES);
    from->moves += move == from->moves;
    from->targets[move] = target;
    from->probabilities[move] += probability;
}

/* A random number is searched in its upper 48 bits. The lower 16 only turn the lifted step's
 * circle, and each turn balances by itself. */
static const uint64_t RANGE = UINT64_C(1) << 48;

/* Splits one draw's values from `low` to `high` into ranges of equal outcome, by bisection. The
 * outcomes of a first draw are split further by the second, which may decide whether the move is a
 * flip, or is made at all. */
static void split(Space *space, State *from, uint64_t first, int draw, uint64_t low, uint64_t high,
                  uint64_t turn, double probability)
{
    while (low < high) {
        uint64_t draws[2] = {first, 0}, last = low, beyond = high;
        draws[draw] = low << 16 | turn;
        const Saved outcome = after(space, &from->saved, draws);
        const bool draws_again = draw == 0 && space->team->members->rng.state[2] == 2;
        for (uint64_t probe = high - 1; probe > last; probe = (last + beyond) / 2) {
            draws[draw] = probe << 16 | turn;
            *(is_same(after(space, &from->saved, draws), outcome) ? &last : &beyond) = probe;
        }
        const double share = probability * (double)(beyond - low) / (double)RANGE;
        if (draws_again)
            split(space, from, low << 16 | turn, 1, 0, RANGE, turn, share);
        else
            add_move(space, from, outcome, share);
        low = beyond;
    }
}

/* Finds every state that the empty lattice leads to. A draw is searched in parts that are so small
 * that no outcome comes twice in one: a part for each leg, or for each site and charge. */
static void explore(Space *space, uint64_t turn)
{
    const Model *model = &space->plan.model;
    space->count = 1;
    for (State *state = space->states; state < space->states + space->count; state++) {
        const uint64_t parts =
            state->saved.words[CHARGE] != 0 ? 2 * model->d + 1 : 2 * model_volume(model);
        for (uint64_t i = 0; i < parts; i++)
            split(space, state, 0, 0, (i * RANGE + parts - 1) / parts,
                  ((i + 1) * RANGE + parts - 1) / parts, turn, 1);
        memcpy(state->sums, space->chain.sums, sums_width(&space->plan) * sizeof(double));
    }
}

/* Iterates (1 + T) / 2, which has the stationary state of the transition matrix T, and no cycles.
 */
static void find_stationary_state(Space *space)
{
    space->states->share = 1;
    double change = 1;
    for (int round = 0; change > 1e-12; round++) {
        CHECK(round < 100000);
        OWNED double *next = memory_allocate(space->count, sizeof *next);
        for (const State *from = space->states; from < space->states + space->count; from++)
            for (size_t move = 0; move < from->moves; move++)
                next[from->targets[move]] += from->share * from->probabilities[move];
        change = 0;
        for (size_t i = 0; i < space->count; i++) {
            change = fmax(change, fabs(next[i] - space->states[i].share) / (next[i] + 1e-300));
            space->states[i].share = (space->states[i].share + next[i]) / 2;
        }
    }
}

/* The product of L_b and M_s, from their definitions. */
static double flux_weight(const Model *m, const Saved *saved)
{
    double weight = 1;
    for (int32_t site = 0; site < model_volume(m); site++)
        for (int32_t axis = 0; axis <= m->d; axis++) {
            const double angle = 2 * M_PI / 3 * potts_leg(saved->words[SITES + site], 2 * axis);
            const double real = axis < m->d ? m->kappa : m->source,
                         shift = axis < m->d ? 0 : sqrt(3) / 2 * m->imaginary_source;
            weight *= exp(real) + 2 * exp(-real / 2) * cos(shift - angle);
        }
    return weight;
}

/* In a field any flux on the links is allowed. Without one, V - 1 links follow from the others. */
static void check_closed_weights(const Space *space)
{
    const Model *m = &space->plan.model;
    const State *empty = space->states;
    const double unit = empty->share * empty->sums[SUM_CLOSED] / flux_weight(m, &empty->saved);
    double count = 0;
    for (const State *one = space->states; one < space->states + space->count; one++)
        if (one->saved.words[CHARGE] == 0) {
            CHECK_CLOSE(one->share * one->sums[SUM_CLOSED] / flux_weight(m, &one->saved) / unit, 1,
                        1e-8);
            count++;
        }
    CHECK(count == pow(3, m->d * model_volume(m) - (m->source > 0 ? 0 : model_volume(m) - 1)));
}

/* Adds one configuration of spins, given by ternary digits, to the sums that the worm estimates. */
static void add_spins(const Plan *plan, int digits, double *sums)
{
    const Model *m = &plan->model;
    const int volume = model_volume(m), area = volume / m->nt;
    double complex spins[MOST_SITES], slices[MOST_SITES] = {0}, total = 0;
    for (int x = 0; x < volume; x++, digits /= 3) {
        spins[x] = cexp(2 * M_PI * I * (digits % 3) / 3);
        slices[x / area] += spins[x] / area;
        total += spins[x];
    }
    double links = 0;
    for (int x = 0; x < volume; x++)
        for (int axis = 0, stride = 1; axis < m->d; stride *= model_extent(m, axis++)) {
            const int extent = model_extent(m, axis);
            links += creal(conj(spins[x]) *
                           spins[x + stride * (x / stride % extent + 1 < extent ? 1 : 1 - extent)]);
        }
    const double complex weight =
        cexp(m->kappa * links + m->source * creal(total) + I * m->imaginary_source * cimag(total));
    sums[SUM_CLOSED] += creal(weight);
    sums[SUM_ENERGY] += creal(weight) * links / volume;
    sums[SUM_ENERGY2] += creal(weight) * pow(links / volume, 2);
    sums[SUM_CONDENSATE] += creal(weight) * creal(total) / volume;
    sums[SUM_IMAGINARY_CONDENSATE] += creal(I * weight) * cimag(total) / volume;
    for (int t = 0; t < m->nt; t++) {
        sums[sums_column(plan, SUM_CHARGED, 0) + t] +=
            creal(weight) * creal(slices[0] * conj(slices[t])) / 2;
        sums[sums_column(plan, SUM_ANOMALOUS, 0) + t] +=
            creal(weight) * creal(slices[0] * slices[t]) / 2;
    }
}

static void check_estimators(const Space *space)
{
    static const Sum pairs[][2] = {
        {SUM_ENERGY, SUM_ENERGY},
        {SUM_ENERGY2, SUM_ENERGY2},
        {SUM_CONDENSATE, SUM_CONDENSATE},
        {SUM_NAIVE_CONDENSATE, SUM_CONDENSATE},
        {SUM_IMAGINARY_CONDENSATE, SUM_IMAGINARY_CONDENSATE},
        {SUM_NAIVE_IMAGINARY_CONDENSATE, SUM_IMAGINARY_CONDENSATE},
        {SUM_CHARGED, SUM_CHARGED},
        {SUM_NAIVE_CHARGED, SUM_CHARGED},
        {SUM_ANOMALOUS, SUM_ANOMALOUS},
        {SUM_NAIVE_ANOMALOUS, SUM_ANOMALOUS},
    };
    const Plan *plan = &space->plan;
    double exact[MOST_SUMS] = {0}, found[MOST_SUMS] = {0};
    for (int digits = 0; digits < pow(3, model_volume(&plan->model)); digits++)
        add_spins(plan, digits, exact);
    for (const State *state = space->states; state < space->states + space->count; state++)
        for (size_t i = 0; i < MOST_SUMS; i++)
            found[i] += state->share * state->sums[i];
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        const int slices = measurements[pairs[i][0]].rank == CORRELATOR ? plan->model.nt : 1;
        for (int t = 0; sums_apply(plan, pairs[i][0]) && t < slices; t++)
            CHECK_CLOSE(found[sums_column(plan, pairs[i][0], 0) + t] / found[SUM_CLOSED],
                        exact[sums_column(plan, pairs[i][1], 0) + t] / exact[SUM_CLOSED], 1e-8);
    }
}

static void check_balance(const Model *model, Algorithm algorithm, uint64_t turn)
{
    OWNED State *states = memory_allocate(MOST_STATES, sizeof *states);
    Space space = {.plan = plan_default(), .states = states};
    space.plan.model = *model;
    space.plan.model.action = ACTION_POTTS;
    space.plan.model.components = 2;
    space.plan.algorithm = algorithm;
    CHECK(plan_complete(&space.plan, &(Refusal){0}) && sums_width(&space.plan) <= MOST_SUMS);
    SCOPED(results_free) Results results;
    CHECK(results_create(&results, &space.plan));
    CHECK(chain_create(&space.chain, &space.plan, 0, results.series) == NO_FAULT);
    void *team = NULL;
    CHECK(potts_sampler.create(&team, &space.chain, 1, isa_best()) == NO_FAULT);
    space.team = team;
    explore(&space, turn);
    find_stationary_state(&space);
    check_closed_weights(&space);
    check_estimators(&space);
    potts_sampler.destroy(team);
    chain_free(&space.chain);
}

int main(void)
{
    /* The fields make both monomers rare, one of them, none, or the empty site. */
    static const Model models[] = {
        {.d = 1, .ns = 1, .nt = 3, .kappa = 1.2, .source = 0.01, .imaginary_source = 0.01},
        {.d = 1, .ns = 1, .nt = 3, .kappa = 0.6, .source = 0.3, .imaginary_source = -0.4},
        {.d = 1, .ns = 1, .nt = 2, .kappa = 0.4, .source = 1.5, .imaginary_source = 0.5},
        {.d = 1, .ns = 1, .nt = 2, .kappa = 0.8, .source = 0.5, .imaginary_source = 3.5},
        {.d = 1, .ns = 1, .nt = 4, .kappa = 0.9},
        {.d = 2, .ns = 2, .nt = 1, .kappa = 0.7, .source = 0.2, .imaginary_source = 0.2},
        {.d = 2, .ns = 1, .nt = 2, .kappa = 0.5},
        {.d = 3, .ns = 1, .nt = 1, .kappa = 0.4, .source = 0.1},
        {.d = 4, .ns = 1, .nt = 1, .kappa = 0.3, .source = 0.6, .imaginary_source = 1},
    };
    for (size_t i = 0; i < sizeof models / sizeof *models; i++) {
        check_balance(&models[i], ALGORITHM_METROPOLIS, 0);
        check_balance(&models[i], ALGORITHM_LIFTED, rng_mix(0, i) >> 48);
    }
    return 0;
}
