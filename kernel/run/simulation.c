/* The life of a chain, counted in its steps:
 *
 *     up to tuning_end()         it thermalises, and the model's Tuner adapts it
 *     up to measuring_start()    it thermalises, and counts its visits to closed configurations,
 *                                which sets the interval between their measurements
 *     up to last_step()          it measures, block after block */
#include "kernel/run/simulation.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "kernel/measure/vectors.h"

/* The most steps in a stretch, or uninterrupted batch: enough to hide the bookkeeping between two,
 * and few enough to answer a signal at once. It sets the order of sums, so their last digits. */
enum { STRETCH = 1 << 18 };

struct Simulation {
    Results *results;
    const Plan *plan;
    Plan present; /* the run's parameters, with mu or the source as tuned so far */
    const Tuner *tuner;
    void *tuning; /* what the model has adapted in thermalisation */
    const Sampler *sampler;
    Chain *chains;
    void **teams;
    int32_t team_count;
    int32_t team_size; /* chains that a thread advances together; the last group may have fewer */
    int32_t threads;
    int64_t step;         /* the steps that every chain has made */
    int64_t goal;         /* the step to which the running threads are taking the chains */
    atomic_int next_team; /* the first group of chains that no thread has taken yet */
};

static const Sampler *sampler_of(const Plan *plan)
{
    return action_of(&plan->model)->samplers[plan->algorithm];
}

static int32_t team_members(const Simulation *simulation, int32_t team)
{
    const int32_t left = simulation->plan->chains - team * simulation->team_size;
    return left < simulation->team_size ? left : simulation->team_size;
}

double simulation_memory(const Plan *plan)
{
    const double scratch = 3.0 * (double)sums_width(plan) * sizeof(double);
    return results_memory(plan) + plan->chains * (sampler_of(plan)->chain_memory(plan) + scratch);
}

int32_t simulation_teams(const Plan *plan)
{
    return (plan->chains - 1) / sampler_of(plan)->team_size(plan) + 1;
}

static Fault create_chains(Simulation *simulation, Isa isa)
{
    const Plan *plan = simulation->plan;
    Fault fault = NO_FAULT;
    for (int32_t i = 0; fault == NO_FAULT && i < plan->chains; i++)
        fault = chain_create(&simulation->chains[i], &simulation->present, i,
                             &simulation->results->series[i]);
    if (fault == NO_FAULT && simulation->tuner != NULL)
        fault = simulation->tuner->create(&simulation->tuning, plan, simulation->chains);
    for (int32_t team = 0; fault == NO_FAULT && team < simulation->team_count; team++)
        fault = simulation->sampler->create(&simulation->teams[team],
                                            &simulation->chains[team * simulation->team_size],
                                            team_members(simulation, team), isa);
    return fault;
}

static void update_couplings(Simulation *simulation)
{
    if (simulation->tuner != NULL)
        simulation->present.model = simulation->results->model =
            simulation->tuner->couplings(simulation->tuning);
}

Fault simulation_create(Simulation **simulation, Results *results, Isa isa, int32_t threads)
{
    const Plan *plan = &results->plan;
    const int32_t team_count = simulation_teams(plan);
    Simulation *made = *simulation = malloc(sizeof *made);
    if (made == NULL)
        return FAULT_MEMORY;
    *made = (Simulation){
        .results = results,
        .plan = plan,
        .tuner = action_of(&plan->model)->tuner,
        .sampler = sampler_of(plan),
        .chains = calloc((size_t)plan->chains, sizeof(Chain)),
        .teams = calloc((size_t)team_count, sizeof(void *)),
        .team_count = team_count,
        .team_size = sampler_of(plan)->team_size(plan),
        .threads = threads < team_count ? threads : team_count,
        .present = *plan,
    };
    const Fault fault =
        made->chains != NULL && made->teams != NULL ? create_chains(made, isa) : FAULT_MEMORY;
    if (fault != NO_FAULT) {
        simulation_free(made);
        *simulation = NULL;
    } else {
        update_couplings(made);
    }
    return fault;
}

void simulation_free(Simulation *simulation)
{
    if (simulation == NULL)
        return;
    for (int32_t team = 0; simulation->teams != NULL && team < simulation->team_count; team++)
        if (simulation->teams[team] != NULL)
            simulation->sampler->destroy(simulation->teams[team]);
    if (simulation->tuning != NULL)
        simulation->tuner->destroy(simulation->tuning);
    for (int32_t i = 0; simulation->chains != NULL && i < simulation->plan->chains; i++)
        chain_free(&simulation->chains[i]);
    free(simulation->teams);
    free(simulation->chains);
    free(simulation);
}

/* The block, counted within a chain, that a step belongs to; -1 during thermalisation. */
static int64_t chain_block(const Plan *plan, int64_t step)
{
    const int64_t measured = step - plan_thermal_steps(plan);
    return measured < 0 ? -1 : measured / plan_block_steps(plan);
}

/* The row of the results that holds a chain's block. */
static size_t run_block(const Chain *chain, int64_t block)
{
    return (size_t)((int64_t)chain->index * plan_chain_blocks(chain->plan) + block);
}

static int64_t last_step(const Plan *plan)
{
    return plan_thermal_steps(plan) + plan_chain_blocks(plan) * plan_block_steps(plan);
}

/* The step at which the chains next pause for bookkeeping, after `step`. */
static int64_t next_stop(const Plan *plan, int64_t step)
{
    const Tuner *tuner = action_of(&plan->model)->tuner;
    const TunerStops wanted = tuner != NULL ? tuner->next_stops(plan, step) : (TunerStops){0};
    const int64_t marks[] = {
        wanted.each,
        wanted.all,
        tuning_end(plan),
        measuring_start(plan),
        plan_thermal_steps(plan) + (chain_block(plan, step) + 1) * plan_block_steps(plan),
    };
    int64_t stop = step + STRETCH;
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (marks[i] > step && marks[i] < stop)
            stop = marks[i];
    return stop;
}

static void open_stretch(Chain *chain, Results *results, int64_t from)
{
    const int64_t block = chain_block(chain->plan, from);
    chain->distributions = block < 0 ? NULL : results->distributions[run_block(chain, block)];
    if (block < 0 && from < tuning_end(chain->plan))
        chain->distributions = chain->tuning_distributions;
    if (chain->interval == 0)
        chain->countdown = INT32_MAX;
    memset(chain->sums, 0, sums_width(chain->plan) * sizeof *chain->sums);
}

/* Sets the closed visits between measurements so as to give `measurements` in a sweep. Measuring
 * after a fixed number of steps instead would favour the configurations that long worms leave
 * behind. */
static void set_interval(Chain *chain)
{
    const Plan *plan = chain->plan;
    const double sweeps = (double)(measuring_start(plan) - tuning_end(plan)) /
                          (double)model_sweep_steps(&plan->model);
    const double returns = (double)chain->thermal_returns / (sweeps * plan->measurements);
    chain->interval = chain->countdown = (int32_t)fmax(1, fmin(round(returns), INT32_MAX));
}

/* Uses a batch of steps' sums: to tune the chain, to space its measurements, or in a block. */
static void close_stretch(Chain *chain, Results *results, int64_t from, int64_t to)
{
    const Plan *plan = chain->plan;
    const Tuner *tuner = action_of(&plan->model)->tuner;
    if (tuner != NULL && to <= tuning_end(plan))
        tuner->learn(chain, from, to);
    if (from >= tuning_end(plan) && to <= measuring_start(plan))
        chain->thermal_returns += (int64_t)chain->sums[SUM_RETURNS];
    if (to == measuring_start(plan))
        set_interval(chain);

    const int64_t block = chain_block(plan, from);
    if (block < 0)
        return;
    chain->sums[SUM_STEPS] = (double)(to - from);
    const size_t width = sums_width(plan);
    add_scaled(results->sums + run_block(chain, block) * width, chain->sums, width, 1);
}

static void advance_team(Simulation *simulation, int32_t team)
{
    Chain *chains = &simulation->chains[team * simulation->team_size];
    const int32_t members = team_members(simulation, team);
    for (int64_t from = simulation->step; from < simulation->goal;) {
        const int64_t to = next_stop(simulation->plan, from);
        for (int32_t i = 0; i < members; i++)
            open_stretch(&chains[i], simulation->results, from);
        simulation->sampler->run(simulation->teams[team], (int32_t)(to - from));
        for (int32_t i = 0; i < members; i++) {
            if (chains[i].fault != NO_FAULT)
                return;
            close_stretch(&chains[i], simulation->results, from, to);
        }
        from = to;
    }
}

static void *take_teams(void *argument)
{
    Simulation *simulation = argument;
    for (int32_t team; (team = simulation->next_team++) < simulation->team_count;)
        advance_team(simulation, team);
    return NULL;
}

static Fault run_threads(Simulation *simulation, int64_t goal)
{
    simulation->goal = goal;
    simulation->next_team = 0;
    pthread_t helpers[PLAN_MAX_CHAINS];
    int32_t started = 0;
    while (started < simulation->threads - 1 &&
           pthread_create(&helpers[started], NULL, take_teams, simulation) == 0)
        started++;
    take_teams(simulation);
    for (int32_t i = 0; i < started; i++)
        pthread_join(helpers[i], NULL);
    simulation->step = goal;

    for (int32_t i = 0; i < simulation->plan->chains; i++)
        if (simulation->chains[i].fault != NO_FAULT)
            return simulation->chains[i].fault;
    return started == simulation->threads - 1 ? NO_FAULT : FAULT_THREAD;
}

Fault simulation_advance(Simulation *simulation, int64_t steps)
{
    const int64_t end = last_step(simulation->plan);
    int64_t goal = simulation->step;
    while (goal < end && (goal == simulation->step || goal - simulation->step < steps))
        goal = next_stop(simulation->plan, goal);
    Fault fault = NO_FAULT;
    while (fault == NO_FAULT && simulation->step < goal) {
        const Tuner *tuner = simulation->tuner;
        const int64_t meeting =
            tuner != NULL ? tuner->next_stops(simulation->plan, simulation->step).all : INT64_MAX;
        fault = run_threads(simulation, meeting < goal ? meeting : goal);
        if (tuner != NULL && simulation->step == meeting) {
            tuner->combine(simulation->tuning, meeting);
            update_couplings(simulation);
        }
    }
    return fault;
}

int64_t simulation_steps_done(const Simulation *simulation)
{
    return simulation->step;
}

int64_t simulation_steps_left(const Simulation *simulation)
{
    return last_step(simulation->plan) - simulation->step;
}

static void serialise(Simulation *simulation, Archive *archive)
{
    archive_count(archive, &simulation->step, last_step(simulation->plan));
    if (simulation->tuner != NULL)
        simulation->tuner->serialise(simulation->tuning, NULL, archive);
    for (int32_t i = 0; archive->fault == NO_FAULT && i < simulation->plan->chains; i++) {
        chain_serialise(&simulation->chains[i], archive);
        if (simulation->tuner != NULL)
            simulation->tuner->serialise(simulation->tuning, &simulation->chains[i], archive);
        simulation->sampler->serialise(simulation->teams[i / simulation->team_size],
                                       i % simulation->team_size, archive);
    }
}

Fault simulation_save(const Simulation *simulation, uint32_t **words, size_t *count)
{
    Archive archive = {0};
    Simulation view = *simulation;
    serialise(&view, &archive);
    if (archive.fault != NO_FAULT) {
        free(archive.written);
        return archive.fault;
    }
    *words = archive.written;
    *count = archive.position;
    return NO_FAULT;
}

Fault simulation_restore(Simulation *simulation, const uint32_t *words, size_t count)
{
    if (words == NULL)
        return FAULT_STATE;
    Archive archive = {.source = words, .size = count};
    serialise(simulation, &archive);
    update_couplings(simulation);
    archive_require(&archive, archive.position == count);
    return archive.fault;
}
