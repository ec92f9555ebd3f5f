#include "kernel/run/fingerprint.h"

#include <math.h>

#include "kernel/run/rng.h"

/* Between them they reach every move, option and measurement: sparse and crowded sites, with and
 * without a source. Changing them supersedes every stored run. */
static const Plan probes[] = {
    {.model = {3, 3, 4, 0.25, 7.5, 1.2, 0.3}, .spatial = true},
    {.model = {3, 4, 6, 0.25, 7.5, 0.9, 0}, .start_winding = 1},
    {.model = {4, 2, 3, 0.2, 0, -0.2, 0}, .flatten = true},
    {.model = {2, 2, 3, 6, INFINITY, 0.1, 0.5}, .sum_q = true, .flatten = true},
};

static void mix(uint64_t *hash, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        *hash = rng_mix_real(*hash, values[i]);
}

static int32_t part_of(Sum sum)
{
    const int32_t later = (int32_t)sum - SUM_FIRST_LATER;
    return later < 0 ? PART_SUMS : PART_FIRST_LATER + later;
}

static void mix_results(const Results *results, uint64_t hashes[PART_COUNT])
{
    SumField fields[SUMS_MAX_FIELDS];
    const size_t count = sums_fields(&results->plan, fields);
    for (size_t block = 0; block < (size_t)results->plan.blocks; block++) {
        for (const SumField *field = fields; field < fields + count; field++)
            mix(&hashes[part_of(field->sum)],
                results->sums + block * sums_width(&results->plan) + field->offset, field->length);
        for (DistributionKind kind = 0; kind < DISTRIBUTIONS; kind++) {
            const Distribution *one = &results->distributions[block][kind];
            uint64_t *hash = &hashes[kind == BY_PAIRS ? PART_MONOMERS : part_of(SUM_SECTORS)];
            mix(hash, (const double[]){one->first, one->count}, 2);
            mix(hash, one->weights, (size_t)one->count);
        }
    }
    for (const Series *one = results->series; one < results->series + results->plan.chains; one++)
        mix(&hashes[PART_SERIES], (const double *)(const void *)one->bins,
            (size_t)series_length(one) * sizeof(SeriesBin) / sizeof(double));
}

static Fault mix_run(const Plan *plan, Fingerprint *fingerprint)
{
    Results results;
    if (!results_create(&results, plan))
        return FAULT_MEMORY;
    Simulation *simulation = NULL;
    Fault fault = simulation_create(&simulation, &results, isa_best(), 1);
    if (fault == NO_FAULT)
        fault = simulation_advance(simulation, INT64_MAX);
    mix_results(&results, fingerprint->hashes);
    simulation_free(simulation);
    results_free(&results);
    return fault;
}

Fault fingerprint_find(Algorithm algorithm, Fingerprint *fingerprint)
{
    Fault fault = NO_FAULT;
    *fingerprint = (Fingerprint){0};
    for (size_t i = 0; fault == NO_FAULT && i < sizeof probes / sizeof *probes; i++) {
        Plan plan = probes[i];
        plan.algorithm = algorithm;
        plan.sweeps = 64;
        plan.thermalize = 16;
        plan.blocks = 4;
        plan.chains = 2;
        plan.measurements = 1;
        plan.charge = PLAN_NONE;
        if (algorithm == ALGORITHM_LIFTED && plan.model.source > 0)
            plan.sum_q = plan.flatten = false;
        fault = mix_run(&plan, fingerprint);
    }
    return fault;
}

const char *fingerprint_name(int32_t part)
{
    const char *names[PART_COUNT] = {"sums", "monomers", "series"};
    for (int32_t later = PART_FIRST_LATER; later < PART_COUNT; later++)
        names[later] = measurements[SUM_FIRST_LATER + later - PART_FIRST_LATER].name;
    return names[part];
}

bool fingerprint_held(const Plan *plan, int32_t part)
{
    return part < PART_FIRST_LATER ||
           sums_held(plan, (Sum)(SUM_FIRST_LATER + part - PART_FIRST_LATER));
}
