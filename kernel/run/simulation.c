#include "kernel/run/simulation.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "kernel/run/schedule.h"

struct Simulation {
    Results *results;
    const Plan *plan;
    Plan present; /* the chains' own, with the coupling that a search has come to */
    const Tuner *tuner;
    void *tuning; /* the tuner's state */
    const Sampler *sampler;
    Chain *chains;
    void **teams;
    int32_t team_count;
    int32_t team_size; /* of all but the last, which may be smaller */
    int32_t threads;
    int64_t step;
};

/* Steps that the chains make without a word to each other, from which the threads take teams until
 * none is left. */
typedef struct {
    Simulation *simulation;
    int64_t goal;
    atomic_int next_team;
} Work;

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

static void advance_team(Simulation *simulation, int32_t team, int64_t goal)
{
    Chain *chains = &simulation->chains[team * simulation->team_size];
    const int32_t members = team_members(simulation, team);
    for (int64_t from = simulation->step; from < goal;) {
        const int64_t to = schedule_next_stop(simulation->plan, from);
        for (int32_t i = 0; i < members; i++)
            schedule_open_stretch(&chains[i], simulation->results, from);
        simulation->sampler->run(simulation->teams[team], (int32_t)(to - from));
        for (int32_t i = 0; i < members; i++) {
            if (chains[i].fault != NO_FAULT)
                return;
            schedule_close_stretch(&chains[i], simulation->results, from, to);
        }
        from = to;
    }
}

static void *take_teams(void *argument)
{
    Work *work = argument;
    for (int32_t team; (team = work->next_team++) < work->simulation->team_count;)
        advance_team(work->simulation, team, work->goal);
    return NULL;
}

static Fault run_threads(Simulation *simulation, int64_t goal)
{
    Work work = {simulation, goal, 0};
    pthread_t helpers[PLAN_MAX_CHAINS];
    int32_t started = 0;
    while (started < simulation->threads - 1 &&
           pthread_create(&helpers[started], NULL, take_teams, &work) == 0)
        started++;
    take_teams(&work);
    for (int32_t i = 0; i < started; i++)
        pthread_join(helpers[i], NULL);
    simulation->step = work.goal;

    for (int32_t i = 0; i < simulation->plan->chains; i++)
        if (simulation->chains[i].fault != NO_FAULT)
            return simulation->chains[i].fault;
    return started == simulation->threads - 1 ? NO_FAULT : FAULT_THREAD;
}

Fault simulation_advance(Simulation *simulation, int64_t steps)
{
    const int64_t end = schedule_end(simulation->plan);
    int64_t goal = simulation->step;
    while (goal < end && (goal == simulation->step || goal - simulation->step < steps))
        goal = schedule_next_stop(simulation->plan, goal);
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
    return schedule_end(simulation->plan) - simulation->step;
}

static void serialise(Simulation *simulation, Archive *archive)
{
    archive_count(archive, &simulation->step, schedule_end(simulation->plan));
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
