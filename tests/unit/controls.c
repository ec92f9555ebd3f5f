#include "pipeline/data/control_variates.h"

#include <gsl/gsl_errno.h>

#include "pipeline/spec/keys.h"
#include "tests/unit/helpers/simulate.h"

typedef struct {
    double value, error;
} Ratio;

static Ratio ratio(const Results *run, size_t above, size_t below)
{
    const size_t width = sums_width(&run->plan), blocks = (size_t)run->plan.blocks;
    double top = 0, bottom = 0, scatter = 0;
    for (size_t b = 0; b < blocks; b++) {
        top += run->sums[b * width + above];
        bottom += run->sums[b * width + below];
    }
    for (size_t b = 0; b < blocks; b++)
        scatter +=
            pow(run->sums[b * width + above] - top / bottom * run->sums[b * width + below], 2);
    return (Ratio){top / bottom, sqrt(scatter) / bottom};
}

static Results run_at(double source)
{
    Plan plan = plan_default();
    Refusal refusal;
    plan.model = (Model){3, 6, 16, 0.25, 7.5, 1.2, source, .components = 2};
    plan.sweeps = 1 << 14;
    plan.blocks = 256;
    CHECK(plan_complete(&plan, &refusal));
    return simulate(&plan, isa_best(), 2);
}

/* The corrected estimators take these rules for granted, so they are tested on the raw sums. */
static void check_rule(Ratio found, double expected)
{
    CHECK(found.error < 0.005 * expected);
    CHECK_CLOSE(found.value, expected, 4.5 * found.error);
}

int main(void)
{
    gsl_set_error_handler_off();
    Results run = run_at(0.02);
    check_rule(ratio(&run, SUM_CLOSING, SUM_CLOSED), 1);
    check_rule(ratio(&run, SUM_BIRTHS, SUM_PAIRS), 1);
    check_rule(ratio(&run, SUM_BIRTHS, SUM_CONDENSATE), 6 * 6 * 16 * 0.02 / 2);

    const Ratio raw = ratio(&run, SUM_CONDENSATE, SUM_CLOSED);
    const Ratio naive = ratio(&run, SUM_NAIVE_CONDENSATE, SUM_MEASURED);
    control_variates_subtract(&run.plan, run.sums, (size_t)run.plan.blocks, sums_width(&run.plan));
    const Ratio corrected = ratio(&run, SUM_CONDENSATE, SUM_CLOSED);
    CHECK(corrected.error < 0.75 * raw.error);
    CHECK_CLOSE(corrected.value, raw.value, 4.5 * raw.error);
    CHECK(ratio(&run, SUM_NAIVE_CONDENSATE, SUM_MEASURED).value == naive.value);
    results_free(&run);

    /* No monomer is ever born here, and a regression on births would explain
     * the condensate away. */
    run = run_at(1e-12);
    const Ratio faint = ratio(&run, SUM_CONDENSATE, SUM_CLOSED);
    control_variates_subtract(&run.plan, run.sums, (size_t)run.plan.blocks, sums_width(&run.plan));
    CHECK_CLOSE(ratio(&run, SUM_CONDENSATE, SUM_CLOSED).value, faint.value, 4.5 * faint.error);
    CHECK(faint.error < 0.01 * faint.value);
    results_free(&run);
    return 0;
}
