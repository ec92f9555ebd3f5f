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

/* The same for what came later. Each changes one part alone. */
static const struct {
    Plan plan;
    int32_t part;
} later_probes[] = {
    {{.model = {3, 2, 3, 0.3, 1, 0.2, 0.3, 0.4, 4}, .field = 0.5}, PART_COMPONENTS},
    {{.model = {2, 3, 4, 1.5, INFINITY, 0.1, 0, 0, 3}, .flatten = true}, PART_COMPONENTS},
    {{.model = {4, 2, 2, 0.2, 1, 0, 0.2, 0, 1}}, PART_COMPONENTS},
    {{.model = {3, 4, 3, 0.25, 7.5, 0.5, 0.3}, .momenta = 2}, PART_MOMENTA},
    {{.model = {2, 2, 6, 0.25, 7.5}, .charge = 1}, PART_CHARGE},
    {{.model = {3, 2, 3, 3, INFINITY, 0.1, 0.5}, .dense = 1}, PART_DENSE},
    {{.model = {2, 4, 4, 1.5, INFINITY, 0.1}, .pull = 1}, PART_PULL},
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

static Fault mix_run(Plan plan, Algorithm algorithm, uint64_t hashes[PART_COUNT])
{
    plan.algorithm = algorithm;
    plan.sweeps = 64;
    plan.thermalize = 16;
    plan.blocks = 4;
    plan.chains = 2;
    plan.measurements = 1;
    plan.recolour = true;
    plan.charge = plan.charge != 0 ? plan.charge : PLAN_NONE;
    plan.model.components = plan.model.components != 0 ? plan.model.components : 2;
    if (algorithm == ALGORITHM_LIFTED && plan.model.source > 0)
        plan.sum_q = plan.flatten = false;
    for (Sum sum = SUM_AMPLITUDE + 1; sum < SUM_COUNT; sum++)
        plan.absent |= (uint64_t)!sums_apply(&plan, sum) << sum;
    Results results;
    if (!results_create(&results, &plan))
        return FAULT_MEMORY;
    Simulation *simulation = NULL;
    Fault fault = simulation_create(&simulation, &results, isa_best(), 1);
    if (fault == NO_FAULT)
        fault = simulation_advance(simulation, INT64_MAX);
    mix_results(&results, hashes);
    simulation_free(simulation);
    results_free(&results);
    return fault;
}

Fault fingerprint_find(Algorithm algorithm, Fingerprint *fingerprint)
{
    Fault fault = NO_FAULT;
    *fingerprint = (Fingerprint){0};
    for (size_t i = 0; fault == NO_FAULT && i < sizeof probes / sizeof *probes; i++)
        fault = mix_run(probes[i], algorithm, fingerprint->hashes);
    for (size_t i = 0; fault == NO_FAULT && i < sizeof later_probes / sizeof *later_probes; i++) {
        uint64_t hashes[PART_COUNT] = {0}, *hash = &fingerprint->hashes[later_probes[i].part];
        if (algorithm == ALGORITHM_LIFTED || later_probes[i].part == PART_MOMENTA ||
            later_probes[i].part == PART_CHARGE)
            fault = mix_run(later_probes[i].plan, algorithm, hashes);
        for (int32_t part = 0; part < PART_COUNT; part++)
            *hash = hashes[part] != 0 ? rng_mix(*hash, hashes[part]) : *hash;
    }
    return fault;
}

const char *fingerprint_name(int32_t part)
{
    const char *names[PART_COUNT] = {"sums",    "monomers", "series", "components",
                                     "momenta", "charge",   "dense",  "pull"};
    for (int32_t later = PART_FIRST_LATER; later < PART_COUNT; later++)
        names[later] = measurements[SUM_FIRST_LATER + later - PART_FIRST_LATER].name;
    return names[part];
}

bool fingerprint_held(const Plan *plan, int32_t part)
{
    const bool held[PART_FIRST_LATER] = {true,
                                         true,
                                         true,
                                         plan->model.components != 2,
                                         plan->momenta > 0,
                                         plan_seeks(plan),
                                         plan->dense == 1,
                                         plan->pull > 0};
    return part < PART_FIRST_LATER
               ? held[part]
               : sums_held(plan, (Sum)(SUM_FIRST_LATER + part - PART_FIRST_LATER));
}
