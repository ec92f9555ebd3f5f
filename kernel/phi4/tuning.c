#include "kernel/phi4/tuning.h"

#include <stdlib.h>

#include "kernel/phi4/samplers.h"

/* The head is biased towards the tail (`pull`) if the mean worm has more than this many steps per
 * lattice site. Shorter worms find their tails often enough by themselves. tests/kernel/speed.bats
 * has a run on either side. */
static const double LONG_WORM = 0.8;

typedef struct {
    const Plan *plan;
    Chain *chains;
    Search search;
    ChainTuning each[]; /* one for each chain */
} Tuning;

static Fault create(void **state, const Plan *plan, Chain *chains)
{
    Tuning *tuning = *state =
        calloc(1, sizeof *tuning + (size_t)plan->chains * sizeof *tuning->each);
    if (tuning == NULL)
        return FAULT_MEMORY;
    const bool searches = plan_sought(plan) != NULL;
    *tuning = (Tuning){plan, chains, searches ? search_make(plan) : (Search){0}};
    for (int32_t i = 0; i < plan->chains; i++) {
        chains[i].tuning = &tuning->each[i];
        chains[i].tuning_distributions = searches ? tuning->each[i].histograms : NULL;
        if (!flatten_create(&tuning->each[i].flatten, plan))
            return FAULT_MEMORY;
    }
    return NO_FAULT;
}

static void destroy(void *state)
{
    Tuning *tuning = state;
    for (int32_t i = 0; i < tuning->plan->chains; i++) {
        flatten_free(&tuning->each[i].flatten);
        distributions_clear(tuning->each[i].histograms);
    }
    free(tuning);
}

static int64_t flatten_round_steps(const Plan *plan)
{
    return (tuning_end(plan) + FLATTEN_ROUNDS - 1) / FLATTEN_ROUNDS;
}

static int64_t earlier(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static TunerStops next_stops(const Plan *plan, int64_t step)
{
    const int64_t end = tuning_end(plan);
    TunerStops stops = {INT64_MAX, INT64_MAX};
    /* In thermalisation, stop about every two sweeps, to redraw the loops' field components. */
    if (plan_recolours(plan) && step < measuring_start(plan))
        stops.each = step + 1024 + 2 * model_sweep_steps(&plan->model);
    if (plan->flatten && step < end)
        stops.each = earlier(stops.each, step + flatten_round_steps(plan));
    if (plan->pull > 0 && step < end / 2)
        stops.each = earlier(stops.each, end / 2);
    if (plan->pull > 0 && step < end)
        stops.all = end;
    if (plan_sought(plan) != NULL && step < end)
        stops.all = search_round_end(plan, step);
    return stops;
}

static void learn(Chain *chain, int64_t from, int64_t to)
{
    const Plan *plan = chain->plan;
    ChainTuning *own = chain->tuning;
    if (plan_sought(plan) != NULL)
        search_gather(own, plan);
    if (plan->flatten) {
        const double round = (double)flatten_round_steps(plan);
        flatten_learn(&own->flatten, plan, chain->sums, (double)from / round, (double)to / round);
    }
    if (plan->pull > 0 && from >= tuning_end(plan) / 2)
        chain->thermal_returns += (int64_t)chain->sums[SUM_RETURNS];
}

/* Biases all heads towards their tails if worms were long in thermalisation's second quarter. */
static void choose_pull(Tuning *tuning)
{
    const Plan *plan = tuning->plan;
    const double steps = (double)tuning_end(plan) / 2;
    double returns = 0;
    for (int32_t i = 0; i < plan->chains; i++)
        returns += (double)tuning->chains[i].thermal_returns / plan->chains;
    for (int32_t i = 0; i < plan->chains; i++) {
        tuning->each[i].is_pulled = steps > LONG_WORM * model_volume(&plan->model) * returns;
        tuning->chains[i].thermal_returns = 0;
    }
}

static void combine(void *state, int64_t step)
{
    Tuning *tuning = state;
    if (plan_sought(tuning->plan) != NULL)
        search_learn(&tuning->search, tuning->plan, tuning->each, step);
    if (tuning->plan->pull > 0 && step == tuning_end(tuning->plan))
        choose_pull(tuning);
}

static Model couplings(const void *state)
{
    const Tuning *tuning = state;
    const Plan *plan = tuning->plan;
    return plan_sought(plan) != NULL ? search_model(&tuning->search, plan) : plan->model;
}

static void serialise(void *state, Chain *chain, Archive *archive)
{
    Tuning *tuning = state;
    const bool searches = plan_sought(tuning->plan) != NULL;
    if (chain == NULL) {
        if (searches)
            search_serialise(&tuning->search, tuning->plan, archive);
        return;
    }
    ChainTuning *own = chain->tuning;
    flatten_serialise(&own->flatten, archive);
    int32_t is_pulled = own->is_pulled;
    if (tuning->plan->pull > 0)
        archive_integer(archive, &is_pulled, 0, 1);
    own->is_pulled = is_pulled;
    if (searches)
        search_sums_serialise(&own->seen, archive);
}

const Tuner phi4_tuner = {create,  destroy,   next_stops, learn,
                          combine, couplings, serialise,  search_has_missed};
