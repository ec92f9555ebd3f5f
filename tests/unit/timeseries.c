/* Made-up runs whose measurements are an AR(1) series of known tau, taken four times in a sweep. */
#include <gsl/gsl_randist.h>

#include "pipeline/checks/autocorrelation.h"
#include "pipeline/errors/gamma.h"
#include "tests/unit/helpers/check.h"

enum { CHAINS = 2, RATE = 4, CAPACITY = 4096 };

static const double TAU = 6, MEAN = 1000;

/* The density is the same series, but far off in the first quarter of each chain. */
static Replica make_run(gsl_rng *random, int64_t count)
{
    Replica run = {.name = "run"};
    run.results.plan = (Plan){.model = {.d = 1, .ns = 1, .nt = 1, .kappa = 1, .components = 2},
                              .sweeps = CHAINS * count / RATE,
                              .blocks = 4 * CHAINS,
                              .chains = CHAINS,
                              .measurements = RATE};
    run.results.series = calloc(CHAINS, sizeof(Series));
    CHECK(run.results.series != NULL);
    const double memory = (2 * TAU - 1) / (2 * TAU + 1);
    for (Series *chain = run.results.series; chain < run.results.series + CHAINS; chain++) {
        *chain = (Series){.stride = 1, .bins = calloc(CAPACITY, sizeof(SeriesBin))};
        double x = gsl_ran_ugaussian(random);
        for (int64_t i = 0; i < count; i++) {
            x = memory * x + sqrt(1 - memory * memory) * gsl_ran_ugaussian(random);
            const double values[SUM_COUNT] = {
                [SUM_ENERGY] = MEAN + x, [SUM_DENSITY] = x + (4 * i < count), [SUM_R2] = 0.1};
            series_add(chain, CAPACITY, gsl_rng_uniform(random) < 0.5 ? 1e-3 : 3e-3, values);
        }
    }
    return run;
}

/* The runs have no blocks, so the data set is only what the series need of it. */
static Autocorrelation measure(const Ensemble *ensemble, const char *name, Status *status)
{
    Dataset dataset = {.ensemble = ensemble,
                       .plan = *ensemble_plan(ensemble),
                       .catalog = observables_catalog(ensemble_plan(ensemble), (Bins){0}),
                       .skipped = ensemble->skip,
                       .sum_rule_p = 1};
    dataset.statuses = memory_allocate(dataset.catalog.width, sizeof(Status));
    Autocorrelations all;
    CHECK(autocorrelations_measure(&dataset, name, GAMMA_DEFAULT_STAU, &all) == DONE);
    const Autocorrelation result = *all.items;
    *status = result.mean.status;
    autocorrelations_free(&all);
    dataset_free(&dataset);
    return result;
}

int main(void)
{
    gsl_rng *random = gsl_rng_alloc(gsl_rng_taus2);
    Replica runs[] = {make_run(random, 200002), make_run(random, 30002)};
    CHECK(runs[0].results.series->stride > runs[1].results.series->stride);
    Ensemble ensemble = {.name = "runs", .kind = &from_runs, .count = 2, .replicas = runs};
    Status status;

    /* Independent weights add half their relative variance, which is 1/4, to tau. */
    const Autocorrelation energy = measure(&ensemble, "energy", &status);
    CHECK_CLOSE(energy.tau.value, (TAU + 0.125) / RATE, 4.5 * energy.tau.error);
    CHECK(energy.tau.error < 0.06 * energy.tau.value);
    CHECK_CLOSE(energy.mean.value, MEAN, 4.5 * energy.mean.error);
    CHECK_CLOSE(energy.mean.error / sqrt(2 * (TAU + 0.125) / 460008), 1, 0.1);
    CHECK(status == STATUS_OK);
    measure(&ensemble, "r2", &status);
    CHECK(status == STATUS_CONSTANT);

    CHECK(measure(&ensemble, "density", &status).mean.value > 0.2 && status != STATUS_OK);
    ensemble.skip = 1;
    const Autocorrelation density = measure(&ensemble, "density", &status);
    CHECK_CLOSE(density.mean.value, 0, 4.5 * density.mean.error);
    CHECK_CLOSE(density.tau.value, (TAU + 0.125) / RATE, 4.5 * density.tau.error);
    CHECK(density.tau.error < 0.07 * density.tau.value);

    results_free(&runs[0].results);
    results_free(&runs[1].results);
    gsl_rng_free(random);
    return 0;
}
