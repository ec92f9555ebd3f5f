/* The jackknife's errors and its warnings, over many synthetic ensembles. */
#include "pipeline/checks/data_checks.h"
#include "tests/unit/planted.h"

/* Of 6 bins, 3 have a hundred times the data of the others. */
static void test_unequal(gsl_rng *random)
{
    enum { ENSEMBLES = 4000, BINS = 6 };
    const double sizes[BINS] = {1, 1, 1, 100, 100, 100}, total = 303;
    Binning binning = binning_create(BINS);
    double variance = 0;
    for (int i = 0; i < ENSEMBLES; i++) {
        double sums[BINS], samples[BINS], deviations[BINS], sum = 0;
        for (size_t k = 0; k < BINS; k++)
            sum += sums[k] = gsl_ran_gaussian(random, sqrt(sizes[k]));
        for (size_t k = 0; k < BINS; k++) {
            binning.jackknives[0]->kept[k] = 1 - sizes[k] / total;
            samples[k] = (sum - sums[k]) / (total - sizes[k]);
        }
        binning_deviations(&binning, samples, 1, deviations);
        for (size_t k = 0; k < BINS; k++)
            variance += pow(deviations[k], 2) / ENSEMBLES;
    }
    CHECK_CLOSE(variance * total, 1, 4.5 / sqrt(ENSEMBLES));
    binning_free(&binning);
}

typedef struct {
    size_t chains;
    size_t rows;
    double rho;
    double first_shift;
    bool is_skewed;
} Made;

typedef struct {
    size_t drifting_rows, better_bin;
    Status status;
} Verdict;

static Verdict examine(gsl_rng *random, Made chains, size_t bin)
{
    Ensemble ensemble = planted_ensemble(chains.chains, chains.rows, 1);
    for (size_t i = 0; i < chains.chains; i++) {
        double *series = ensemble.tables.items[i].values;
        planted_noise(random, chains.rho, series, chains.rows);
        series[0] += chains.first_shift;
        for (size_t k = 0; chains.is_skewed && k < chains.rows; k++)
            series[k] = exp(series[k]);
    }
    CheckedData data;
    CHECK(data_check(&ensemble, bin, &data) == DONE);
    const Report *reports = data.checks.findings.reports;
    const Verdict verdict = {reports[STATUS_NOT_THERMALISED].finding.amount,
                             reports[STATUS_CORRELATED].finding.amount, data.values.items->status};
    data_free(&data);
    ensemble_free(&ensemble);
    return verdict;
}

static void test_healthy(gsl_rng *random)
{
    static const size_t shapes[][2] = {{64, 2}, {16, 8}, {4, 32}, {1, 128}, {1, 12}};
    enum { ENSEMBLES = 5000 };
    int warnings = 0;
    for (int i = 0; i < ENSEMBLES; i++) {
        const Made chains = {shapes[i % 5][0], shapes[i % 5][1], .is_skewed = i % 2};
        warnings += examine(random, chains, 1).status != STATUS_OK;
    }
    printf("%d of %d warn\n", warnings, ENSEMBLES);
    CHECK(warnings <= ENSEMBLES / 200);
}

static void test_pooled(gsl_rng *random)
{
    for (int i = 0; i < 20; i++) {
        CHECK(examine(random, (Made){64, 2, .rho = 0.8}, 1).better_bin == 2);
        CHECK(examine(random, (Made){64, 2, .rho = 0.8}, 2).better_bin == 0);
        CHECK(examine(random, (Made){32, 4, .first_shift = 2}, 1).drifting_rows == 1);
    }
}

static void test_memory(gsl_rng *random)
{
    for (int i = 0; i < 20; i++) {
        /* The autocorrelation time is 9.5. */
        const Verdict health = examine(random, (Made){1, 4000, .rho = 0.9}, 10);
        CHECK(health.better_bin > 30 && health.better_bin < 200 &&
              health.status == STATUS_CORRELATED);
        CHECK(examine(random, (Made){1, 4000, .rho = 0.9}, 200).better_bin == 0);
        const Status status = examine(random, (Made){1, 200, .rho = 0.999}, 20).status;
        CHECK(status == STATUS_TOO_SHORT || status == STATUS_NOT_THERMALISED);
    }
}

int main(int argc, char **argv)
{
    static const NamedTest tests[] = {{"unequal", test_unequal},
                                      {"healthy", test_healthy},
                                      {"pooled", test_pooled},
                                      {"memory", test_memory},
                                      {NULL, NULL}};
    return planted_main(tests, argc, argv);
}
