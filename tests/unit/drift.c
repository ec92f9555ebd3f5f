/* Made-up chains with so long a memory that only their common slope shows a drift. */
#include <gsl/gsl_randist.h>

#include "pipeline/checks/history_checks.h"
#include "tests/unit/helpers/check.h"

enum { CHAINS = 16, ROWS = 32 };

/* Each chain keeps an offset of its own. The trend dies away over `lasting` rows. */
static size_t drifting_rows(double trend, double lasting)
{
    gsl_rng *random = gsl_rng_alloc(gsl_rng_taus2);
    size_t starts[CHAINS + 1] = {0};
    double series[CHAINS * ROWS];
    for (size_t chain = 0; chain < CHAINS; chain++) {
        const double offset = gsl_ran_gaussian(random, 10);
        starts[chain + 1] = starts[chain] + ROWS;
        for (size_t i = 0; i < ROWS; i++)
            series[starts[chain] + i] =
                offset + trend * exp(-(double)i / lasting) + gsl_ran_ugaussian(random);
    }
    gsl_rng_free(random);
    const Dataset dataset = {&(Ensemble){0}, .chains = {CHAINS, starts}};
    const History history = {&dataset, dataset.chains, .deviations = series, .step_time = 1,
                             .row_time = 1};
    const Finding finding =
        drift_of_all_chains((CheckInput){&(HistoryCase){&dataset, .history = &history}, 1e-3});
    free(finding.advice);
    return finding.amount;
}

int main(void)
{
    CHECK(drifting_rows(0, 1) == 0);
    CHECK(drifting_rows(5, 100) == NO_CURE);
    const size_t skip = drifting_rows(10, 2);
    CHECK(skip >= 4 && skip <= ROWS / 2);
    return 0;
}
