/* The jackknife's errors and its warnings, over many synthetic ensembles. */
#include "fit/mass/channel.h"
#include "fit/mass/windows.h"
#include "pipeline/checks/data_checks.h"
#include "tests/unit/helpers/planted.h"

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
    double log_width; /* if not 0, the series is log-normal */
} Made;

typedef struct {
    size_t drifting_rows, better_bin;
    Status status;
    double value, error;
} Verdict;

static Verdict examine(gsl_rng *random, Made chains, size_t bin)
{
    Ensemble ensemble = planted_ensemble(chains.chains, chains.rows, 1);
    for (size_t i = 0; i < chains.chains; i++) {
        double *series = ensemble.tables.items[i].values;
        planted_noise(random, chains.rho, series, chains.rows);
        series[0] += chains.first_shift;
        for (size_t k = 0; chains.log_width > 0 && k < chains.rows; k++)
            series[k] = exp(chains.log_width * series[k]);
    }
    CheckedData data;
    CHECK(data_check(&ensemble, bin, &data) == DONE);
    const Report *reports = data.checks.findings.reports;
    const Verdict verdict = {reports[STATUS_NOT_THERMALISED].finding.amount,
                             reports[STATUS_CORRELATED].finding.amount, data.values.items->status,
                             data.values.items->value, data.values.items->error};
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
        const Made chains = {shapes[i % 5][0], shapes[i % 5][1], .log_width = i % 2};
        /* A long tail is a fault of its own, but must not pass for a drift or a correlation. */
        const Status status = examine(random, chains, 1).status;
        warnings += status != STATUS_OK && !(status == STATUS_RARE && i % 2);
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

/* Without the checks, up to 60% of these means are four errors off. */
static void test_tails(gsl_rng *random)
{
    enum { DRAWS = 400 };
    static const size_t lengths[] = {6, 10, 20, 50, 100, 400};
    for (size_t length = 0; length < sizeof lengths / sizeof *lengths; length++)
        for (int tenths = 0; tenths <= 30; tenths += tenths < 20 ? 5 : 10) {
            const Made table = {1, lengths[length], .log_width = tenths / 10.0};
            const double exact = tenths > 0 ? exp(pow(table.log_width, 2) / 2) : 0;
            int trusted = 0, wrong = 0;
            for (int i = 0; i < DRAWS; i++) {
                const Verdict mean = examine(random, table, 1);
                trusted += mean.status == STATUS_OK;
                wrong += mean.status == STATUS_OK && fabs(mean.value - exact) > 4 * mean.error;
            }
            printf("%zu rows, width %g: %d ok, %d wrong\n", table.rows, table.log_width, trusted,
                   wrong);
            CHECK(wrong <= 0.02 * DRAWS);
            CHECK(table.rows < FEWEST_BINS ? trusted == 0 : tenths > 0 || trusted >= 0.97 * DRAWS);
        }
}

/* The average mass of a cosh whose mass wanders about 0.3, with the correlation `rho` from row to
 * row. A fast factor of 15% hides that in every column, and cancels in the fit. */
static Verdict fit_wandering(const Ensemble *ensemble, size_t bin)
{
    SCOPED(data_free) CheckedData data;
    CHECK(data_check(ensemble, bin, &data) == DONE);
    SCOPED(correlator_free)
    Correlator correlator = channel_create(&data, data.dataset.catalog.items, 16, MIRROR_EVEN);
    SCOPED(windows_free)
    Windows windows = windows_fit(&correlator, &(FitMethod){.ansatz.shape = SHAPE_COSH},
                                  &(WindowRange){1, 6, .tmax = 8});
    const Quantity mass = windows.average.mass;
    return (Verdict){0, windows.findings.reports[STATUS_CORRELATED].finding.amount, mass.status,
                     mass.value, mass.error};
}

static void test_slow_mass(gsl_rng *random)
{
    enum { DRAWS = 200, ROWS = 400, NT = 16 };
    for (int is_slow = 0; is_slow < 2; is_slow++) {
        int trusted = 0, wrong = 0;
        double cured = 0, cured_errors = 0;
        for (int i = 0; i < DRAWS; i++) {
            Ensemble ensemble = planted_ensemble(1, ROWS, NT);
            double wander[ROWS];
            planted_noise(random, 0.9 * is_slow, wander, ROWS);
            for (size_t row = 0; row < ROWS; row++) {
                double *values = ensemble.tables.items->values + row * NT;
                const double mass = 0.3 + 0.004 * wander[row],
                             factor = 1 + gsl_ran_gaussian(random, 0.15);
                planted_noise(random, 0.8, values, NT);
                for (int t = 0; t < NT; t++)
                    values[t] =
                        factor * (1 + 0.01 * values[t]) * (exp(-mass * t) + exp(-mass * (NT - t)));
            }
            const Verdict mass = fit_wandering(&ensemble, 1);
            trusted += mass.status == STATUS_OK;
            wrong += mass.status == STATUS_OK && fabs(mass.value - 0.3) > 4 * mass.error;
            if (mass.better_bin > 0) {
                cured++;
                cured_errors += fit_wandering(&ensemble, mass.better_bin).error;
            }
            ensemble_free(&ensemble);
        }
        printf("slow %d: %d ok, %d wrong; %g advised bins give %.2g\n", is_slow, trusted, wrong,
               cured, cured_errors / cured);
        CHECK(wrong <= 0.02 * DRAWS);
        /* The true error is 0.004 sqrt(19 / 400) = 0.00087. */
        CHECK(is_slow ? cured >= 0.9 * DRAWS && fabs(cured_errors / cured / 0.00087 - 1) < 0.2
                      : trusted >= 0.97 * DRAWS);
    }
}

/* The mean of `count` normal numbers about `mean`, as an ensemble of its own. */
static Quantities measure(gsl_rng *random, size_t count, double mean)
{
    Ensemble ensemble = planted_ensemble(1, count, 1);
    for (size_t i = 0; i < count; i++)
        ensemble.tables.items->values[i] = mean + gsl_ran_ugaussian(random);
    Dataset dataset = dataset_create(&ensemble);
    const Quantities values = dataset_jackknife(&dataset, 1);
    dataset_free(&dataset);
    ensemble_free(&ensemble);
    return values;
}

static void test_formulas(gsl_rng *random)
{
    SCOPED(quantities_free) Quantities one = measure(random, 50, 3), other = measure(random, 7, 5);
    Quantity *a = one.items, *b = other.items;
    const double error = b->error;
    quantities_rescale(&other, 0, b->value, error, 0.25);
    a->status = STATUS_CORRELATED;
    b->status = STATUS_MIXED_STATES;
    SCOPED(quantities_free)
    Quantities sum = quantities_sum((Quantity[]){*a, *b}, (double[]){2, -3}, 2);
    CHECK_CLOSE(sum.items->value, 2 * a->value - 3 * b->value, 1e-12);
    CHECK_CLOSE(sum.items->statistical, hypot(2 * a->error, 3 * error), 1e-12);
    CHECK_CLOSE(sum.items->systematic, 0.75, 1e-12);
    CHECK_CLOSE(sum.items->error, hypot(sum.items->statistical, 0.75), 1e-12);
    CHECK(sum.items->status == STATUS_CORRELATED && sum.binning.samples == 57);
    /* The sum is correlated with a, so that only b's error is left of the difference. */
    CHECK_CLOSE(quantity_difference(sum.items, a, 2).statistical, 3 * error, 1e-12);
    quantities_put(&sum, 0, b);
    CHECK_CLOSE(quantity_difference(sum.items, b, 1).statistical, 0, 1e-12);
}

static Finding is_found(CheckInput in)
{
    return (Finding){.is_found = in.false_alarm > 0.01, .amount = *(const size_t *)in.subject};
}

static void test_runner(gsl_rng *random)
{
    (void)random;
    static const Check rows[] = {{STATUS_NOISY, is_found, .false_alarm = 1},
                                 {STATUS_TOO_SHORT, is_found, .false_alarm = 0.1},
                                 {STATUS_POOR_FIT, is_found, .false_alarm = 1},
                                 {STATUS_FROZEN, is_found, 1, .needs = 1}};
    const Checklist list = CHECKLIST(rows);
    SCOPED(findings_free) Findings findings = {0};
    for (size_t amount = 0; amount < 3; amount++)
        CHECK(checks_run(list, (Subject){&(size_t){2 * amount % 3}, .name = "x"}, &findings) ==
              STATUS_TOO_SHORT);
    CHECK(findings.reports[STATUS_TOO_SHORT].count == 3);
    CHECK(findings.reports[STATUS_TOO_SHORT].finding.amount == 2);
    const size_t *none = &(size_t){0};
    CHECK(checks_run(list, (Subject){none, .peers = 20}, NULL) == STATUS_NOISY);
    CHECK(checks_run(list, (Subject){none, .traits = 1}, NULL) == STATUS_FROZEN);
    CHECK(checks_run(list, (Subject){none, .status = STATUS_OUTLIER}, NULL) == STATUS_OUTLIER);
}

int main(int argc, char **argv)
{
    static const NamedTest tests[] = {
        {"unequal", test_unequal}, {"healthy", test_healthy},     {"pooled", test_pooled},
        {"memory", test_memory},   {"formulas", test_formulas},   {"runner", test_runner},
        {"tails", test_tails},     {"slow-mass", test_slow_mass}, {NULL, NULL}};
    return planted_main(tests, argc, argv);
}
