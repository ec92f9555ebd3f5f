/* Each stored number reaches the hash of its own part, and no other. */
#include "kernel/run/fingerprint.c" /* NOLINT(bugprone-suspicious-include) */
#include "pipeline/spec/keys.h"
#include "tests/unit/simulate.h"

static void check_reaches(Results *run, double *number, int32_t expected)
{
    Fingerprint before = {0}, after = {0};
    mix_results(run, before.hashes);
    *number += 1;
    mix_results(run, after.hashes);
    for (int32_t part = 0; part < PART_COUNT; part++)
        CHECK((before.hashes[part] != after.hashes[part]) == (part == expected));
}

int main(void)
{
    Plan plan = probes[0];
    plan.sweeps = plan.thermalize = plan.blocks = 8;
    plan.chains = plan.measurements = 2;
    plan.charge = PLAN_NONE;
    plan.model.components = 2;
    plan.absent = ~UINT64_C(0) << SUM_NEUTRAL_CONDENSATE;
    Results run = simulate(&plan, isa_best(), 1);
    SumField fields[SUMS_MAX_FIELDS];
    const size_t count = sums_fields(&plan, fields);
    CHECK(count > SUM_FIRST_LATER);
    for (const SumField *field = fields; field < fields + count; field++) {
        const int32_t later = (int32_t)field->sum - SUM_FIRST_LATER;
        check_reaches(&run, run.sums + 7 * sums_width(&plan) + field->offset + field->length - 1,
                      later < 0 ? PART_SUMS : PART_FIRST_LATER + later);
    }
    for (DistributionKind kind = 0; kind < DISTRIBUTIONS; kind++) {
        const Distribution *last = &run.distributions[7][kind];
        CHECK(distribution_add(&run.distributions[7][kind], 0, &(double){1}, 1, 1));
        check_reaches(&run, &last->weights[last->count - 1],
                      kind == BY_PAIRS ? PART_MONOMERS : part_of(SUM_SECTORS));
    }
    check_reaches(&run, &run.series[1].bins[series_length(&run.series[1]) - 1].square[3],
                  PART_SERIES);
    results_free(&run);
    return 0;
}
