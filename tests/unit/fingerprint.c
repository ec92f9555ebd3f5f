/* Each stored number reaches the hash of its own part, and no other. Its last digits reach none. */
#include "pipeline/spec/fingerprint.c" /* NOLINT(bugprone-suspicious-include) */
#include "tests/unit/helpers/simulate.h"

static void check_reaches(Results *run, double *number, const char *expected)
{
    Fingerprint before = {0}, rounded = {0}, after = {0};
    hash_results(run, NULL, &before);
    *number *= 1 + 1e-14;
    hash_results(run, NULL, &rounded);
    CHECK(!fingerprint_differs(&before, &rounded));
    *number += 1;
    hash_results(run, NULL, &after);
    CHECK(fingerprint_differs(&before, &after));
    for (size_t i = 0; i < before.count; i++)
        CHECK((before.parts[i].hash != after.parts[i].hash) ==
              (strcmp(before.parts[i].name, expected) == 0));
}

static void check_numbers(const Probe *probe)
{
    Plan plan;
    CHECK(read_probe(probe, &plan) == DONE && plan_complete(&plan, &(Refusal){0}));
    Results run = simulate(&plan, isa_best(), 1);
    SumField fields[SUMS_MAX_FIELDS];
    const size_t count = sums_fields(&plan, fields);
    CHECK(count > SUM_FIRST_LATER);
    for (const SumField *field = fields; field < fields + count; field++)
        check_reaches(&run, run.sums + 3 * sums_width(&plan) + field->offset + field->length - 1,
                      (int)field->sum < SUM_FIRST_LATER ? "sums" : measurements[field->sum].name);
    for (DistributionKind kind = 0; kind < DISTRIBUTIONS; kind++) {
        const Distribution *last = &run.distributions[3][kind];
        if (last->count > 0)
            check_reaches(&run, &last->weights[last->count - 1],
                          kind == BY_PAIRS ? "monomers" : "sectors");
    }
    check_reaches(&run, &run.series[1].bins[series_length(&run.series[1]) - 1].square[3], "series");
    results_free(&run);
}

/* A probe that every algorithm refuses, or that does not use its key, would cover nothing. */
static void check_runs(const Probe *probe)
{
    Plan plan;
    Fingerprint found = {0};
    CHECK(read_probe(probe, &plan) == DONE);
    Plan complete = plan; /* which a word such as auto may need */
    plan_complete(&complete, &(Refusal){0});
    CHECK(covers(probe, &complete));
    for (Algorithm algorithm = 0; algorithm < ALGORITHM_COUNT; algorithm++)
        CHECK(run_probe(probe, algorithm, &found) == DONE);
    CHECK(found.count > 0);
}

int main(void)
{
    check_numbers(&phi4_action.probes[0]);
    check_numbers(&phi4_action.probes[1]);
    for (const Probe *probe = phi4_action.probes; probe->words != NULL; probe++)
        check_runs(probe);
    return 0;
}
