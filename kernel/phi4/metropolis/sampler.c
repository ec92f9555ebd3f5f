/* Creates, saves and checks a Markov chain of the Metropolis worm of arXiv:1602.09017. */

#include "kernel/phi4/metropolis/state.h"
#include "kernel/phi4/samplers.h"
#include "kernel/phi4/thermalisation.h"

/* Sets n to half the line ends at site x. Returns false if the site's charge is not conserved. */
static bool count_legs(const Worm *worm, int32_t x, int32_t *n)
{
    const Site site = worm->sites[x];
    const bool has_head = worm->phase != PHASE_CLOSED && x == worm->head;
    const bool has_tail = worm->phase == PHASE_PAIR && x == worm->tail;
    int32_t legs = site_monomers(site) + has_head + has_tail;
    int32_t outflow = site.p + has_head * worm->charge - has_tail * worm->opening_charge;
    for (int32_t axis = 0; axis < worm->d; axis++) {
        const int32_t below = worm->neighbours[2 * (x * worm->d + axis) + 1];
        const Link out = worm->links[x * worm->d + axis], in = worm->links[below * worm->d + axis];
        legs += abs(out.k) + abs(in.k) + 2 * (out.l + in.l);
        outflow += out.k - in.k;
    }
    *n = legs / 2;
    return outflow == 0;
}

/* Computes each site's n, the monomers, the flux and the distance from k, l, p, q and the worm's
 * ends. With `verify`, the n and the monomers that are stored must agree. */
static Fault derive(Worm *worm, bool verify)
{
    int64_t monomers = 0;
    worm->flux.centre = 0;
    for (int32_t x = 0; x < worm->volume; x++) {
        Site *site = &worm->sites[x];
        const int32_t before = site->n;
        if (!count_legs(worm, x, &site->n) || (verify && site->n != before))
            return FAULT_STATE;
        if (!worm_extend_tables(worm, *site))
            return worm->chain->fault;
        monomers += site_monomers(*site);
        worm->flux.centre += worm->links[(x + 1) * worm->d - 1].k;
    }
    if (monomers > INT32_MAX || (verify && monomers != worm->monomers))
        return FAULT_STATE;
    worm->monomers = (int32_t)monomers;
    for (int32_t axis = 0; axis < worm->d; axis++)
        worm->distance[axis] =
            worm->phase == PHASE_PAIR ? worm_distance(worm, worm->head, axis) : 0;
    return NO_FAULT;
}

/* Fills in the table of neighbours and the first configuration. */
static void lay_out(Worm *worm)
{
    for (int32_t x = 0; x < worm->volume; x++)
        for (int32_t axis = 0; axis < worm->d; axis++) {
            const int32_t here = worm_coordinate(worm, x, axis);
            const int32_t above =
                x + ((here + 1) % worm->extent[axis] - here) * worm_stride(worm, axis);
            worm->neighbours[2 * (x * worm->d + axis)] = above;
            worm->neighbours[2 * (above * worm->d + axis) + 1] = x;
        }
    const StartLines first = start_lines(worm->chain->plan, ROLE_FIRST);
    for (int32_t x = 0; x < worm->volume; x++) {
        const int32_t windings = start_windings(&first, &worm->chain->plan->model, x);
        worm->links[(x + 1) * worm->d - 1].k = first.windings > 0 ? windings : -windings;
        worm->sites[x].q = worm->sum_q ? 0 : start_share(first.monomers, x);
        for (int32_t axis = 0; axis < worm->d; axis++)
            worm->links[x * worm->d + axis].l = start_share(first.pairs[axis], x);
    }
}

static Fault create(void **team, Chain *chain, int32_t count, Isa isa)
{
    (void)count;
    (void)isa;
    const Model *model = &chain->plan->model;
    const size_t volume = (size_t)model_volume(model), links = volume * (size_t)model->d;
    Worm *worm = *team = malloc(sizeof *worm);
    if (worm == NULL)
        return FAULT_MEMORY;
    *worm = (Worm){
        .chain = chain,
        .flatten = &((const ChainTuning *)chain->tuning)->flatten,
        .rng = chain_rng(chain),
        .d = model->d,
        .volume = model_volume(model),
        .half_kappa = model->kappa / 2,
        .half_source = model->source / 2,
        .sum_q = chain->plan->sum_q,
        .weights = weights_make(model),
        .summed = {.source = model->source},
        .sites = calloc(volume, sizeof(Site)),
        .links = calloc(links, sizeof(Link)),
        .neighbours = calloc(2 * links, sizeof(int32_t)),
        .flux = {calloc(2 * (size_t)flux_size(chain->plan), sizeof(double)), flux_size(chain->plan),
                 .open_unit = 1 / sums_per_slice(chain->plan, 0), .closed_unit = 1},
        .charge = 1,
        .opening_charge = 1,
    };
    if (worm->sites == NULL || worm->links == NULL || worm->neighbours == NULL ||
        worm->flux.bins == NULL || !slicings_create(&worm->slicings, chain->plan))
        return FAULT_MEMORY;
    for (int32_t axis = 0; axis < model->d; axis++) {
        worm->extent[axis] = model_extent(model, axis);
        worm->fugacity[axis][0] = worm->fugacity[axis][1] = 1;
    }
    worm->flux_bin = flux_middle(&worm->flux);
    lay_out(worm);
    return derive(worm, false);
}

static void destroy(void *team)
{
    Worm *worm = team;
    weights_free(&worm->weights);
    free(worm->summed.sites);
    slicings_free(&worm->slicings);
    free(worm->sites);
    free(worm->links);
    free(worm->neighbours);
    free(worm->flux.bins);
    free(worm);
}

static void serialise(void *team, int32_t member, Archive *archive)
{
    (void)member;
    Worm *worm = team;
    archive_rng(archive, &worm->rng);
    const bool sourced = worm->half_source > 0;
    int32_t phase = (int32_t)worm->phase;
    archive_integer(archive, &phase, PHASE_CLOSED, sourced ? PHASE_CONDENSATE : PHASE_PAIR);
    worm->phase = (Phase)phase;
    archive_integer(archive, &worm->tail, 0, worm->volume - 1);
    archive_integer(archive, &worm->head, 0, worm->volume - 1);
    archive_integer(archive, &worm->charge, -1, 1);
    archive_integer(archive, &worm->opening_charge, -1, 1);
    archive_require(archive, worm->charge != 0 && worm->opening_charge != 0);

    const int32_t most_monomers = sourced ? MODEL_MAX_COUNT : 0;
    for (int32_t x = 0; x < worm->volume; x++) {
        archive_integer(archive, &worm->sites[x].p, -most_monomers, most_monomers);
        archive_integer(archive, &worm->sites[x].q, 0, worm->sum_q ? 0 : most_monomers);
    }
    for (int32_t i = 0; i < worm->volume * worm->d; i++) {
        archive_integer(archive, &worm->links[i].k, -MODEL_MAX_COUNT, MODEL_MAX_COUNT);
        archive_integer(archive, &worm->links[i].l, 0, MODEL_MAX_COUNT);
    }
    if (archive->fault == NO_FAULT)
        fault_note(&archive->fault, derive(worm, !archive_reading(archive)));
}

static int32_t team_size(const Plan *plan)
{
    (void)plan;
    return 1;
}

static double chain_memory(const Plan *plan)
{
    const size_t state = sizeof(Site) + (size_t)plan->model.d * sizeof(Link);
    const size_t neighbours = 2 * (size_t)plan->model.d * sizeof(int32_t);
    return (double)model_volume(&plan->model) * (double)(2 * state + neighbours);
}

const Sampler metropolis_sampler = {team_size, chain_memory, create, destroy, worm_run, serialise};
