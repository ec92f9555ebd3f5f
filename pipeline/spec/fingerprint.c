#include "pipeline/spec/fingerprint.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kernel/run/rng.h"
#include "pipeline/base/memory.h"
#include "pipeline/base/table.h"
#include "pipeline/spec/keys.h"

typedef struct ProbeRun {
    const Probe *probe;
    Algorithm algorithm;
    Fingerprint found;
} ProbeRun;

static const char PROBE_LENGTH[] = "sweeps=64 thermalize=16 blocks=4 chains=2 measurements=1";

/* The number of measurements in release 1.1.0. In the test run for an optional key, all these go
 * into one hash, named after the key. */
enum { SUMS_OF_1_1 = 29 };

/* Pairs {our hash, the hash that releases 1.0.0 and 1.1.0 stored for the same numbers}, by
 * algorithm and part of the fingerprint. Those releases hashed without rounding. We report their
 * hash, so that their run files stay current. */
static const uint64_t released[][2] = {
    {0xacad4a121b691eed, 0xe2f3ca1a75496612}, /* new, old hash `amplitude` of the lifted worm */
    {0x438a86432ead13c3, 0xcb4a56e17af62609}, /* new, old hash `dense` of the lifted worm */
    {0xa0cd44ce6b9379f4, 0x2569a8238bf20240}, /* new, old hash `momenta` of the lifted worm */
    {0xd6668ce082f67442, 0xa4357f8d6637851d}, /* new, old hash `monomers` of the lifted worm */
    {0xa4db71d52208b614, 0x4f3a1b27089d7ded}, /* new, old hash `pull` of the lifted worm */
    {0x25921ebf1aee0c24, 0x3a47771a3dd31c7b}, /* new, old hash `sectors` of the lifted worm */
    {0xa05b2e989d73ea5c, 0xf2c82d6c649c8d9b}, /* new, old hash `series` of the lifted worm */
    {0x64906e4e0a9df2d4, 0xbf832abf922dbd00}, /* new, old hash `sums` of the lifted worm */
    {0xe1e4be00b7e7d1c8, 0x18764394c30779b8}, /* new, old hash `amplitude` of the metropolis worm */
    {0x333b2342a4f734ac, 0x2e6a6af076fb26f2}, /* new, old hash `momenta` of the metropolis worm */
    {0x92bc7d96fa10b48d, 0xdd2529362b4d0a60}, /* new, old hash `monomers` of the metropolis worm */
    {0x68c029dc1f31529b, 0xd8f090e399a652a7}, /* new, old hash `sectors` of the metropolis worm */
    {0xd90f0ed4f5331b21, 0x1a7e18dbc9a6dc2f}, /* new, old hash `series` of the metropolis worm */
    {0x1f8f0524d736f212, 0x51c7a473a27eaad0}, /* new, old hash `sums` of the metropolis worm */
};

static uint64_t as_released(uint64_t hash)
{
    for (size_t i = 0; i < sizeof released / sizeof *released; i++)
        if (released[i][0] == hash)
            return released[i][1];
    return hash;
}

static size_t place_of(const Fingerprint *fingerprint, const char *name)
{
    size_t place = 0;
    while (place < fingerprint->count && strcmp(fingerprint->parts[place].name, name) != 0)
        place++;
    return place;
}

static void mix(Fingerprint *fingerprint, const char *name, uint64_t word)
{
    const size_t place = place_of(fingerprint, name);
    Hash *part = &fingerprint->parts[place];
    if (place == fingerprint->count) {
        fingerprint->count++;
        snprintf(part->name, sizeof part->name, "%s", name);
    }
    part->hash = rng_mix(part->hash, word);
}

/* A checksum of doubles: their sum with pseudo-random factors in [1, 2), rounded to a float at the
 * end. Rounding only once makes it unlikely that libm's last digits change the result. */
typedef struct {
    uint64_t count;
    double total;
} Digest;

static void digest_add(Digest *digest, double value)
{
    digest->total += value * (1 + 0x1p-64 * (double)rng_mix(1, digest->count++));
}

static uint64_t digest_word(const Digest *digest)
{
    return rng_mix_real(digest->count, (float)digest->total);
}

static uint64_t digest_field(const Results *results, const SumField *field)
{
    Digest digest = {0};
    for (size_t block = 0; block < (size_t)results->plan.blocks; block++)
        for (size_t i = 0; i < field->length; i++)
            digest_add(&digest,
                       results->sums[block * sums_width(&results->plan) + field->offset + i]);
    return digest_word(&digest);
}

static uint64_t digest_distributions(const Results *results, DistributionKind kind)
{
    Digest digest = {0};
    for (int32_t block = 0; block < results->plan.blocks; block++) {
        const Distribution *one = &results->distributions[block][kind];
        digest_add(&digest, one->first);
        for (int32_t i = 0; i < one->count; i++)
            digest_add(&digest, one->weights[i]);
    }
    return digest_word(&digest);
}

static uint64_t digest_series(const Results *results, int32_t index)
{
    Digest digest = {0};
    for (const Series *one = results->series; one < results->series + results->plan.chains; one++)
        for (const SeriesBin *bin = one->bins; bin < one->bins + series_length(one); bin++) {
            digest_add(&digest, bin->weight);
            digest_add(&digest, bin->sum[index]);
            digest_add(&digest, bin->square[index]);
        }
    return digest_word(&digest);
}

/* The name of the hash that a measurement goes into. `key` is the key that the test run covers, or
 * NULL, and `common` names the hash shared by the measurements of the first release. */
static const char *part_of(Sum sum, const char *key, const char *common)
{
    if (key != NULL && (int32_t)sum < SUMS_OF_1_1)
        return key;
    return (int32_t)sum < SUM_FIRST_LATER ? common : measurements[sum].name;
}

static void hash_results(const Results *results, const char *key, Fingerprint *found)
{
    const Plan *plan = &results->plan;
    SumField fields[SUMS_MAX_FIELDS];
    const size_t count = sums_fields(plan, fields);
    for (const SumField *field = fields; field < fields + count; field++)
        mix(found, part_of(field->sum, key, "sums"), digest_field(results, field));
    for (DistributionKind kind = 0; kind < DISTRIBUTIONS; kind++) {
        const Sum sum = kind == BY_PAIRS ? SUM_PAIRS : SUM_SECTORS;
        if (sums_held(plan, sum))
            mix(found, part_of(sum, key, "monomers"), digest_distributions(results, kind));
    }
    for (int32_t i = 0; i < SERIES_OBSERVABLES; i++)
        if (sums_held(plan, series_sums[i]))
            mix(found, part_of(series_sums[i], key, "series"), digest_series(results, i));
}

/* Reads a test run's parameters. A key that it does not set behaves as before that key existed, so
 * that a new default changes no hash. */
static Outcome read_probe(const Probe *probe, Plan *plan)
{
    Refusal refusal;
    *plan = plan_default();
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (key->absent != NULL)
            key_set(key, key->absent, plan, &refusal);
    OWNED char *words = memory_printf("%s %s", PROBE_LENGTH, probe->words);
    for (char *rest = words, *value; (value = strsep(&rest, " ")) != NULL;) {
        const Key *key = key_find(strsep(&value, "="));
        if (key == NULL || value == NULL || !key_set(key, value, plan, &refusal))
            return failure("the probe \"%s\" is no spec", probe->words);
    }
    return DONE;
}

/* Makes a tiny test run, unless the algorithm cannot, and hashes its results into `found`. */
static Outcome run_probe(const Probe *probe, Algorithm algorithm, Fingerprint *found)
{
    Plan plan;
    TRY(read_probe(probe, &plan));
    plan.algorithm = algorithm;
    if (!plan_complete(&plan, &(Refusal){0}))
        return DONE;
    SCOPED(results_free) Results results;
    memory_require(results_create(&results, &plan) ? &results : NULL);
    Simulation *simulation = NULL;
    Fault fault = simulation_create(&simulation, &results, isa_best(), 1);
    if (fault == NO_FAULT)
        fault = simulation_advance(simulation, INT64_MAX);
    simulation_free(simulation);
    if (fault != NO_FAULT)
        return failure("the probe \"%s\": %s", probe->words, fault_text(fault));
    hash_results(&results, probe->key, found);
    return DONE;
}

static Outcome cached_probe(const Probe *probe, Algorithm algorithm, ProbeCache *cache,
                            const Fingerprint **found)
{
    for (const ProbeRun *run = cache->runs; run != NULL && run < cache->runs + cache->count; run++)
        if (run->probe == probe && run->algorithm == algorithm) {
            *found = &run->found;
            return DONE;
        }
    cache->runs = memory_resize(cache->runs, cache->count + 1, sizeof *cache->runs);
    ProbeRun *run = &cache->runs[cache->count++];
    *run = (ProbeRun){.probe = probe, .algorithm = algorithm};
    *found = &run->found;
    return run_probe(probe, algorithm, &run->found);
}

void probe_cache_free(ProbeCache *cache)
{
    free(cache->runs);
}

static bool covers(const Probe *probe, const Plan *plan)
{
    return probe->key == NULL || !key_is_as_if_absent(key_find(probe->key), plan);
}

static bool holds(const Plan *plan, const char *part)
{
    for (Sum sum = 0; sum < SUM_COUNT; sum++)
        if (strcmp(measurements[sum].name, part) == 0)
            return sums_held(plan, sum);
    return true;
}

Outcome fingerprint_find(const Plan *plan, ProbeCache *cache, Fingerprint *fingerprint)
{
    *fingerprint = (Fingerprint){0};
    for (const Probe *probe = action_of(&plan->model)->probes; probe->words != NULL; probe++) {
        if (!covers(probe, plan))
            continue;
        const Fingerprint *found = NULL;
        TRY(cached_probe(probe, plan->algorithm, cache, &found));
        for (const Hash *part = found->parts; part < found->parts + found->count; part++)
            if (holds(plan, part->name))
                mix(fingerprint, part->name, part->hash);
    }
    for (size_t i = 0; i < fingerprint->count; i++)
        fingerprint->parts[i].hash = as_released(fingerprint->parts[i].hash);
    return DONE;
}

Outcome fingerprint_algorithm(Algorithm algorithm, uint64_t *hash)
{
    Fingerprint found = {0};
    const Plan plan = plan_default();
    for (const Probe *probe = action_of(&plan.model)->probes; probe->words != NULL; probe++)
        TRY(run_probe(probe, algorithm, &found));
    uint64_t all = 0;
    for (size_t i = 0; i < found.count; i++)
        all = rng_mix(all, found.parts[i].hash);
    *hash = as_released(all);
    return DONE;
}

bool fingerprint_differs(const Fingerprint *stored, const Fingerprint *fresh)
{
    for (const Hash *part = stored->parts; part < stored->parts + stored->count; part++) {
        const size_t place = place_of(fresh, part->name);
        if (place < fresh->count && fresh->parts[place].hash != part->hash)
            return true;
    }
    return false;
}

Outcome fingerprint_append(char **spec, const Plan *draft, const Plan *plan, ProbeCache *cache)
{
    Fingerprint found;
    TRY(fingerprint_find(plan, cache, &found));
    memory_append(spec, "# version: %.*s\n# automatic:", (int)strcspn(version_text, " "),
                  version_text);
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (strcmp(key_get(key, draft).text, "auto") == 0)
            memory_append(spec, " %s", key->name);
    memory_append(spec, "\n# speed:");
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (key->is_speed)
            memory_append(spec, " %s", key->name);
    memory_append(spec, "\n# needs:");
    for (Sum sum = (Sum)SUM_FIRST_LATER; sum < SUM_COUNT; sum++) {
        Plan older = *plan;
        older.absent |= UINT64_C(1) << sum;
        if (plan_known_fault(&older) != NULL)
            memory_append(spec, " %s", measurements[sum].name);
    }
    memory_append(spec, "\n");
    for (const Hash *part = found.parts; part < found.parts + found.count; part++)
        memory_append(spec, "# %s %016" PRIx64 "\n", part->name, part->hash);
    return DONE;
}
