/* One chain of the Potts model, and what the files of this folder share. */
#pragma once

#include "kernel/potts/weights.h"
#include "kernel/run/sampler.h"

/* A site is one word, with two bits for each of its legs. The leg 2 axis holds the flux that leaves
 * the site up that axis, the leg 2 axis + 1 the flux that leaves down it, and the leg 2d the
 * monomer.
 */
enum { POTTS_MAX_LEGS = 2 * MODEL_MAX_DIMENSION + 1 };

typedef struct {
    uint32_t charge; /* 0 if no worm is open */
    uint32_t site;
    uint32_t arrival; /* the leg through which the head came to its site */
    int32_t coordinates[MODEL_MAX_DIMENSION];
} PottsHead;

typedef struct {
    Chain *chain;
    Rng rng;
    PottsWeights weights;
    uint32_t d, volume, nt;
    int32_t extent[MODEL_MAX_DIMENSION], stride[MODEL_MAX_DIMENSION];
    uint32_t *sites;
    PottsHead head;
    uint32_t due; /* the steps until the next improved measurement, within one potts_run() */

    /* edges[potts_used(site)][leg] is the summed probability to hop along the links before `leg`.
     */
    uint64_t (*edges)[POTTS_MAX_LEGS];
    double *charged, *anomalous, *tails; /* these correlators' places in the chain's sums */
    double visit_weight;                 /* without a field, what an open visit adds to `charged` */

    /* The remaining fields follow from the monomers, and so are not saved. */
    uint32_t totals[STATES]; /* the number of sites that have each monomer */
    double reweighting;      /* the product of true over sampled weight of all monomers */
    uint32_t tail_slice;     /* without a field, the time slice of the only monomer */

    /* monomers[s][t] counts the sites of slice t with the monomer s, and spins[k][t] is the slice's
     * summed estimator of P^k. For s, k > 0 both repeat up to t = 2 nt, so that no sum has to wrap.
     */
    double *monomers[STATES], *spins[STATES];
} Potts;

/* A step mostly waits for the result of the step before, so a thread alternates between two chains.
 */
enum { POTTS_TEAM_SIZE = 2 };

typedef struct {
    int32_t count;
    Potts members[POTTS_TEAM_SIZE];
} PottsTeam;

extern const Sampler potts_sampler;

/* Makes so many steps in each chain of a PottsTeam. */
void potts_run(void *team, int32_t steps);

/* Adds the present state, open or closed, to the improved estimators with this weight. Without a
 * field the step itself adds the open states. */
void potts_measure_visit(const Potts *potts, double weight);

/* Measures the energy and the naive estimators on the present closed configuration. */
void potts_measure_closed(const Potts *potts);

/* The Potts model's Action.rare_term. */
double potts_rare_term(const Plan *plan, Sum sum, size_t t, double sweeps);

/* The steps from one improved measurement to the next. In a field a measurement costs nt additions,
 * so with this period a step is as cheap at any nt. The constants trade that cost against the
 * visits that go unmeasured; tests/bench/potts.sh times the result. The period is odd, because the
 * lifted worm alternates between two sets of states for long times, and an even one would miss a
 * set. */
static inline uint32_t potts_period(const Model *model)
{
    return model_has_source(model) ? (3 + (uint32_t)model->nt / 8) | 1 : 1;
}

/* The flux or the monomer on one leg of a site. */
static inline uint32_t potts_leg(uint32_t word, uint32_t leg)
{
    return word >> 2 * leg & 3;
}

/* The set of a site's links that carry flux, as 8 bits. The first two axes have the even bits, and
 * the other two the odd bits. */
static inline uint32_t potts_used(uint32_t word, uint32_t d)
{
    const uint32_t used = (word | word >> 1) & 0x5555 & ((1U << 4 * d) - 1);
    return d > 2 ? (used | used >> 7) & 0xff : used;
}

static inline void potts_change_leg(uint32_t *word, uint32_t leg, uint32_t change)
{
    const uint32_t value = potts_leg(*word, leg);
    *word ^= (value ^ potts_add(value, change)) << 2 * leg;
}

/* Moves the head along a link, whose flux gains the head's charge. */
static inline void potts_hop(Potts *potts, PottsHead *head, uint32_t leg)
{
    const uint32_t axis = leg / 2;
    const int32_t from = head->coordinates[axis], extent = potts->extent[axis];
    const int32_t beyond = from + 1 - 2 * (int32_t)(leg % 2);
    /* Masks, since a branch here is often mispredicted. */
    const int32_t to = beyond + (extent & -(beyond < 0)) - (extent & -(beyond == extent));
    potts_change_leg(&potts->sites[head->site], leg, head->charge);
    head->site += (uint32_t)((to - from) * potts->stride[axis]);
    head->coordinates[axis] = to;
    head->arrival = leg ^ 1;
    potts_change_leg(&potts->sites[head->site], head->arrival, potts_minus(head->charge));
}

/* A head that has just come to a site through the monomer's leg. */
static inline PottsHead potts_head_at(const Potts *potts, uint32_t site, uint32_t charge)
{
    PottsHead head = {charge, site, 2 * potts->d, {0}};
    for (uint32_t axis = 0; axis < potts->d; axis++) {
        head.coordinates[axis] = (int32_t)(site % (uint32_t)potts->extent[axis]);
        site /= (uint32_t)potts->extent[axis];
    }
    return head;
}

/* Updates a slice's spins and the reweighting factor, after the counts of monomers have changed. */
static inline void potts_update_slice(Potts *potts, uint32_t slice)
{
    double *const *count = potts->monomers;
    for (uint32_t k = 1; k < STATES; k++) {
        count[k][potts->nt + slice] = count[k][slice];
        const double *spin = potts->weights.spin[k];
        potts->spins[k][slice] = potts->spins[k][potts->nt + slice] =
            count[0][slice] * spin[0] + count[1][slice] * spin[1] + count[2][slice] * spin[2];
    }
    double product = 1;
    for (uint32_t s = 0; s < STATES; s++)
        if (potts->weights.reweighting[s] < 1)
            for (uint32_t i = 0; i < potts->totals[s]; i++)
                product *= potts->weights.reweighting[s];
    potts->reweighting = product;
}
