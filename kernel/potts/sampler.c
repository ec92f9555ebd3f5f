/* How a Potts chain is made, saved and checked. */
#include <stdlib.h>
#include <string.h>

#include "kernel/potts/state.h"

/* Makes an ordered start. All fluxes are equally likely in the ordered phase, so each plaquette
 * gets a loop of random flux. */
static void order(Potts *potts)
{
    for (uint32_t site = 0; site < potts->volume; site++)
        for (uint32_t first = 0; first < 2 * potts->d; first += 2)
            for (uint32_t second = 0; second < first; second += 2) {
                PottsHead head =
                    potts_head_at(potts, site, (uint32_t)rng_below(&potts->rng, STATES));
                for (uint32_t side = 0; side < 4; side++)
                    potts_hop(potts, &head, (side % 2 == 0 ? first : second) + side / 2);
            }
}

/* Whether a site agrees with its neighbours on their links, and its legs add up to 0 modulo 3. */
static bool is_consistent(const Potts *potts, uint32_t site)
{
    const PottsHead here = potts_head_at(potts, site, 0);
    const uint32_t word = potts->sites[site];
    uint32_t sum = site == potts->head.site ? potts->head.charge : 0;
    bool is_valid = (word & word >> 1 & 0x55555555) == 0 && word >> 4 * potts->d < STATES;
    for (uint32_t leg = 0; leg <= 2 * potts->d; leg++)
        sum += potts_leg(word, leg);
    for (uint32_t axis = 0; axis < potts->d; axis++) {
        const int32_t step =
            here.coordinates[axis] + 1 < potts->extent[axis] ? 1 : 1 - potts->extent[axis];
        const uint32_t above = potts->sites[site + (uint32_t)(step * potts->stride[axis])];
        is_valid &= (potts_leg(word, 2 * axis) + potts_leg(above, 2 * axis + 1)) % STATES == 0;
    }
    return is_valid && sum % STATES == 0;
}

/* Sets the fields of a chain that follow from its monomers. Returns false if the lattice and the
 * head break a constraint. */
static bool count_monomers(Potts *potts)
{
    const uint32_t slice_volume = potts->volume / potts->nt;
    memset(potts->totals, 0, sizeof potts->totals);
    for (uint32_t slice = 0; slice < potts->nt; slice++) {
        uint32_t count[STATES] = {0};
        for (uint32_t site = slice * slice_volume; site < (slice + 1) * slice_volume; site++) {
            if (!is_consistent(potts, site))
                return false;
            count[potts_leg(potts->sites[site], 2 * potts->d)]++;
        }
        for (uint32_t s = 0; s < STATES; s++) {
            potts->monomers[s][slice] = count[s];
            potts->totals[s] += count[s];
        }
        potts->tail_slice = count[0] < slice_volume ? slice : potts->tail_slice;
        potts_update_slice(potts, slice);
    }
    return model_has_source(&potts->chain->plan->model) ||
           potts->totals[1] + potts->totals[2] == (potts->head.charge != 0);
}

/* Fills potts->edges for every set of links that carry flux. */
static void tabulate_edges(Potts *potts)
{
    for (uint32_t set = 0; set < 1U << 2 * potts->d; set++) {
        uint32_t word = 0;
        for (uint32_t leg = 0; leg < 2 * potts->d; leg++)
            word |= (set >> leg & 1) << 2 * leg;
        uint64_t *edges = potts->edges[potts_used(word, potts->d)];
        for (uint32_t leg = 0; leg < 2 * potts->d; leg++)
            edges[leg + 1] = edges[leg] + potts->weights.leave[0][1][set >> leg & 1];
    }
}

/* Every second chain starts ordered, so that at a first-order transition the chains disagree
 * unless they tunnel. */
static Fault create_member(Potts *potts, Chain *chain)
{
    const Model *model = &chain->plan->model;
    const uint32_t volume = (uint32_t)model_volume(model), nt = (uint32_t)model->nt;
    *potts = (Potts){
        .chain = chain,
        .rng = chain_rng(chain),
        .weights = potts_weights(model),
        .d = (uint32_t)model->d,
        .volume = volume,
        .nt = nt,
        .sites = calloc(volume, sizeof *potts->sites),
        .edges = calloc(1 << 2 * MODEL_MAX_DIMENSION, sizeof *potts->edges),
        .charged = chain->sums + sums_column(chain->plan, SUM_CHARGED, 0),
        .anomalous = chain->sums + sums_column(chain->plan, SUM_ANOMALOUS, 0),
        .tails = chain->sums + sums_column(chain->plan, SUM_TAILS, 0),
        .monomers = {calloc(4 * STATES * (size_t)nt, sizeof(double))},
    };
    if (potts->sites == NULL || potts->edges == NULL || potts->monomers[0] == NULL)
        return FAULT_MEMORY;
    for (uint32_t s = 0; s < STATES; s++) {
        potts->monomers[s] = potts->monomers[0] + 4 * s * nt;
        potts->spins[s] = potts->monomers[s] + 2 * nt;
    }
    tabulate_edges(potts);
    potts->visit_weight = potts->weights.open_weight / sums_per_slice(chain->plan, 0) / volume / 4;
    for (uint32_t axis = 0; axis < potts->d; axis++) {
        potts->extent[axis] = model_extent(model, (int32_t)axis);
        potts->stride[axis] = axis == 0 ? 1 : potts->stride[axis - 1] * model->ns;
    }
    if (chain->index % 2 == 1 && model->kappa > 0)
        order(potts);
    return count_monomers(potts) ? NO_FAULT : FAULT_STATE;
}

static Fault create(void **handle, Chain *chains, int32_t count, Isa isa)
{
    (void)isa;
    PottsTeam *team = *handle = calloc(1, sizeof *team);
    Fault fault = team != NULL ? NO_FAULT : FAULT_MEMORY;
    for (int32_t i = 0; fault == NO_FAULT && i < count; i++)
        fault = create_member(&team->members[team->count++], &chains[i]);
    return fault;
}

static void destroy(void *handle)
{
    PottsTeam *team = handle;
    for (Potts *potts = team->members; potts < team->members + team->count; potts++) {
        free(potts->sites);
        free(potts->edges);
        free(potts->monomers[0]);
    }
    free(team);
}

static void exchange(void *team, int32_t member, Archive *archive)
{
    Potts *potts = &((PottsTeam *)team)->members[member];
    for (int32_t i = 0; i < 4; i++)
        archive_wide(archive, &potts->rng.state[i]);
    PottsHead head = potts->head;
    archive_word(archive, &head.charge);
    archive_word(archive, &head.site);
    archive_word(archive, &head.arrival);
    for (uint32_t site = 0; site < potts->volume; site++)
        archive_word(archive, &potts->sites[site]);
    if (!archive_require(archive, head.charge < STATES && head.site < potts->volume &&
                                      head.arrival <= 2 * potts->d))
        return;
    potts->head = potts_head_at(potts, head.site, head.charge);
    potts->head.arrival = head.arrival;
    archive_require(archive, count_monomers(potts));
}

static int32_t team_size(const Plan *plan)
{
    (void)plan;
    return POTTS_TEAM_SIZE;
}

static double chain_memory(const Plan *plan)
{
    return 2.0 * sizeof(uint32_t) * model_volume(&plan->model) +
           4.0 * STATES * sizeof(double) * plan->model.nt;
}

const Sampler potts_sampler = {team_size, chain_memory, create, destroy, potts_run, exchange};
