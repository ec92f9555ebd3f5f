/* The worm of the Potts model. Its head leaves a site through one of 2d + 1 legs: along a link, or
 * into the monomer. There the worm closes, or the head flips its charge and goes on. Flips add like
 * monomers one by one, as the ordered phase needs where the other kind is rare. */
#include "kernel/potts/state.h"

#define INLINE static inline __attribute__((always_inline))

/* How the head leaves its site. */
typedef struct {
    uint32_t leg;    /* NO_LEG if the head stays */
    double duration; /* the mean number of Metropolis steps that this visit stands for */
} Exit;

enum { NO_LEG = POTTS_MAX_LEGS };

/* Scales 64 random bits to a whole number below `limit`. */
INLINE uint64_t below(uint64_t draw, uint64_t limit)
{
    return (uint64_t)((unsigned __int128)draw * limit >> 64);
}

INLINE uint64_t leg_probability(const Potts *potts, const PottsHead *head, uint32_t leg, uint32_t d)
{
    const uint32_t value = potts_leg(potts->sites[head->site], leg);
    return potts->weights.leave[leg == 2 * d][head->charge][value];
}

/* The Metropolis step: proposes one of the legs, and accepts it with that leg's probability. */
INLINE Exit propose(const Potts *potts, const PottsHead *head, uint64_t draw, uint32_t d)
{
    const uint32_t leg = (uint32_t)below(draw, 2 * d + 1);
    const bool accepts =
        below(draw * (2 * d + 1), POTTS_CERTAIN) < leg_probability(potts, head, leg, d);
    return (Exit){accepts ? leg : NO_LEG, 1};
}

/* The lifted step. The legs' probabilities lie around a circle, and the head leaves about opposite
 * to where it came in (Suwa and Todo, arXiv:1007.2262). Any turn of the circle balances the flows,
 * and the turns drawn here send the head back only where that cannot be avoided. */
INLINE Exit scatter(const Potts *potts, const PottsHead *head, uint64_t draw, uint32_t d)
{
    const uint64_t *edges = potts->edges[potts_used(potts->sites[head->site], d)];
    const uint64_t total = edges[2 * d] + leg_probability(potts, head, 2 * d, d);
    const uint64_t least = total / 2 < POTTS_CERTAIN ? total / 2 : POTTS_CERTAIN;
    const uint64_t turned = edges[head->arrival] +
                            below(draw, leg_probability(potts, head, head->arrival, d)) + least +
                            below(draw << 48, total - 2 * least);
    const uint64_t place = turned < total ? turned : turned - total;
    uint32_t leg = 0;
#pragma GCC unroll 8
    for (uint32_t edge = 1; edge <= 2 * d; edge++)
        leg += place >= edges[edge];
    return (Exit){leg, (2 * d + 1) * (double)POTTS_CERTAIN / (double)(int64_t)total};
}

/* Adds `change` to the monomer at the head's site. */
INLINE void change_monomer(Potts *potts, const PottsHead *head, uint32_t change)
{
    const uint32_t slice = (uint32_t)head->coordinates[potts->d - 1];
    const uint32_t from = potts_leg(potts->sites[head->site], 2 * potts->d),
                   to = potts_add(from, change);
    potts_change_leg(&potts->sites[head->site], 2 * potts->d, change);
    potts->monomers[from][slice]--;
    potts->monomers[to][slice]++;
    potts->totals[from]--;
    potts->totals[to]++;
    potts->tail_slice = slice;
    potts_update_slice(potts, slice);
}

/* The head has left through the monomer's leg, and so closes the worm or flips its charge. */
INLINE void close_or_flip(Potts *potts, PottsHead *head, uint32_t d)
{
    const uint32_t charge = head->charge, monomer = potts_leg(potts->sites[head->site], 2 * d);
    const uint64_t either = potts->weights.leave[1][charge][monomer],
                   close = potts->weights.close[charge][monomer];
    const bool flips = close < either && below(rng_next(&potts->rng), either) >= close;
    change_monomer(potts, head, flips ? potts_minus(charge) : charge);
    head->charge = flips ? potts_minus(charge) : 0;
    head->arrival = 2 * d;
    potts->chain->sums[SUM_FLIPS] += flips;
}

/* The step of a closed configuration: measures it when due, and tries to open a worm anywhere. */
INLINE void step_closed(Potts *potts, PottsHead *head, Rng *rng)
{
    Chain *chain = potts->chain;
    chain->sums[SUM_RETURNS]++;
    chain->sums[SUM_ATTEMPTS]++;
    if (--chain->countdown == 0) {
        potts_measure_closed(potts);
        chain->countdown = chain->interval;
    }
    const uint32_t draw = (uint32_t)rng_below(rng, 2 * (int32_t)potts->volume);
    const uint32_t site = draw / 2, charge = 1 + draw % 2;
    if (below(rng_next(rng), POTTS_CERTAIN) <
        potts->weights.open[charge][potts_leg(potts->sites[site], 2 * potts->d)]) {
        *head = potts_head_at(potts, site, charge);
        change_monomer(potts, head, potts_minus(charge));
        chain->sums[SUM_WORMS]++;
    }
}

/* Makes one step. Its measurement stands for `period` steps, and is skipped if that is 0. */
INLINE void step(Potts *potts, uint32_t d, bool is_lifted, bool has_field, uint32_t period)
{
    PottsHead *head = &potts->head;
    const Exit exit = head->charge == 0 ? (Exit){NO_LEG, 1}
                      : is_lifted       ? scatter(potts, head, rng_next(&potts->rng), d)
                                        : propose(potts, head, rng_next(&potts->rng), d);
    if (!has_field && head->charge != 0) {
        const uint32_t apart = (uint32_t)head->coordinates[d - 1] - potts->tail_slice;
        potts->charged[apart < potts->nt ? apart : apart + potts->nt] +=
            potts->visit_weight * exit.duration;
    } else if (period > 0) {
        potts_measure_visit(potts, period * exit.duration);
    }
    if (head->charge == 0)
        step_closed(potts, head, &potts->rng);
    else if (exit.leg < 2 * d)
        potts_hop(potts, head, exit.leg);
    else if (exit.leg == 2 * d)
        close_or_flip(potts, head, d);
}

INLINE void run(PottsTeam *team, int32_t steps, uint32_t d)
{
    const Plan *plan = team->members->chain->plan;
    const bool has_field = model_has_source(&plan->model);
    const bool is_lifted = plan->algorithm == ALGORITHM_LIFTED;
    const uint32_t period = potts_period(&plan->model);
    /* The first measurement comes at random, or a chain that cycles would see one phase too often.
     */
    for (Potts *potts = team->members; potts < team->members + team->count; potts++)
        potts->due = has_field ? 1 + (uint32_t)rng_below(&potts->rng, (int32_t)period) : 1;
    for (; steps > 0; steps--)
        for (Potts *potts = team->members; potts < team->members + team->count; potts++) {
            const bool measures = --potts->due == 0;
            potts->due = measures ? period : potts->due;
            step(potts, d, is_lifted, has_field, measures ? period : 0);
        }
}

/* Each dimension has its own copy of run(), in which the loops over the legs unroll. */
void potts_run(void *handle, int32_t steps)
{
    PottsTeam *team = handle;
    if (team->members->d == 1)
        run(team, steps, 1);
    else if (team->members->d == 2)
        run(team, steps, 2);
    else if (team->members->d == 3)
        run(team, steps, 3);
    else
        run(team, steps, 4);
}
