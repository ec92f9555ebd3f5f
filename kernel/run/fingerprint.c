#include "kernel/run/rng.h"
#include "kernel/run/simulation.h"

#include <math.h>

/* Between them they reach every move and option: sparse and crowded sites, with and without a
 * source. */
static const Plan probes[] = {
    {.model = {3, 3, 4, 0.25, 7.5, 1.2, 0.3}, .spatial = true},
    {.model = {3, 4, 6, 0.25, 7.5, 0.9, 0}, .start_winding = 1},
    {.model = {4, 2, 3, 0.2, 0, -0.2, 0}, .flatten = true},
    {.model = {2, 2, 3, 6, INFINITY, 0.1, 0.5}, .sum_q = true, .flatten = true},
};

static Fault mix_run(const Plan *plan, uint64_t *hash)
{
    Results results;
    if (!results_create(&results, plan))
        return FAULT_MEMORY;
    Simulation *simulation = NULL;
    Fault fault = simulation_create(&simulation, &results, isa_best(), 1);
    if (fault == NO_FAULT)
        fault = simulation_advance(simulation, INT64_MAX);
    for (size_t i = 0; i < (size_t)plan->blocks * sums_width(plan); i++)
        *hash = rng_mix_real(*hash, results.sums[i]);
    simulation_free(simulation);
    results_free(&results);
    return fault;
}

Fault simulation_fingerprint(Algorithm algorithm, uint64_t *fingerprint)
{
    Fault fault = NO_FAULT;
    *fingerprint = 0;
    for (size_t i = 0; fault == NO_FAULT && i < sizeof probes / sizeof *probes; i++) {
        Plan plan = probes[i];
        plan.algorithm = algorithm;
        plan.sweeps = 64;
        plan.thermalize = 16;
        plan.blocks = 4;
        plan.chains = 2;
        plan.measurements = 1;
        if (algorithm == ALGORITHM_LIFTED && plan.model.source > 0)
            plan.sum_q = plan.flatten = false;
        fault = mix_run(&plan, fingerprint);
    }
    return fault;
}
