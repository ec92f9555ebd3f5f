/* The warnings about estimates that contradict each other.
 *
 *     agreement BINS ESTIMATE...      adds made-up estimates of one number, each as
 *                                     VALUE:ERROR:STATUS:NOISE. Equal NOISE numbers are fully
 *                                     correlated, opposite ones anticorrelated, others independent
 *     agreement FILE KAPPA FACTOR     spoils a run: claims that kappa, and scales the naive sums */
#include "pipeline/checks/agreement.h"

#include <string.h>

#include "pipeline/runfile/runfile.h"
#include "tests/unit/helpers/check.h"

enum { MOST = 3 };

/* Each noise is +1 in one bin, and -1 in the next. */
static void make_noise(void *context, Sample sample, double *values)
{
    const int *noises = context;
    for (size_t i = 0; i < MOST; i++)
        values[i] = sample.jackknife != NULL && sample.bin / 2 + 1 == (size_t)abs(noises[i])
                        ? noises[i] * (sample.bin % 2 ? 1 : -1)
                        : 0;
}

static void add_made_up(size_t bins, char **words, size_t count)
{
    static const char *const names[MOST] = {"first", "second", "third"};
    double values[MOST], errors[MOST];
    char statuses[MOST][8];
    int noises[MOST] = {0};
    for (size_t i = 0; i < count; i++) /* NOLINTNEXTLINE(cert-err34-c) */
        CHECK(sscanf(words[i], "%lf:%lf:%7[a-z]:%d", &values[i], &errors[i], statuses[i],
                     &noises[i]) == 4);
    SCOPED(binning_free) Binning binning = binning_create(bins);
    SCOPED(quantities_free) Quantities set = quantities_sample(&binning, MOST, make_noise, noises);
    Estimate estimates[MOST];
    for (size_t i = 0; i < count; i++) {
        quantities_rescale(&set, i, values[i], errors[i], 0);
        quantity_mark(&set.items[i], strcmp(statuses[i], "ok") == 0 ? STATUS_OK : STATUS_RARE);
        estimates[i] = (Estimate){names[i], set.items[i], strcmp(statuses[i], "bound") == 0};
    }
    SCOPED(agreement_end) Agreement agreement = {0};
    agreement_begin(&agreement, &(Dataset){&(Ensemble){.name = "run"}, .catalog.width = 1000});
    agreement_add(&agreement, "number", "", estimates, count);
}

static void spoil(const char *path, double kappa, double factor)
{
    SCOPED(run_free) Run run = {0};
    CHECK(runfile_load(path, &run) == DONE);
    Plan *plan = &run.results.plan;
    plan->model.kappa = run.results.model.kappa = kappa;
    SumField fields[SUMS_MAX_FIELDS];
    for (const SumField *field = fields + sums_fields(plan, fields); field-- > fields;)
        for (size_t i = 0; i < (size_t)plan->blocks * field->length; i++)
            run.results
                .sums[i / field->length * sums_width(plan) + field->offset + i % field->length] *=
                measurements[field->sum].estimator == ESTIMATOR_NAIVE ? factor : 1;
    OWNED char *bytes = NULL;
    size_t size = 0;
    CHECK(runfile_encode(path, &run, &bytes, &size) == DONE);
    FILE *file = fopen(path, "wb");
    CHECK(file != NULL && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

int main(int argc, char **argv)
{
    CHECK(argc >= 4 && argc <= 2 + MOST);
    if (strchr(argv[2], ':') != NULL)
        add_made_up(strtoul(argv[1], NULL, 10), argv + 2, (size_t)argc - 2);
    else
        spoil(argv[1], strtod(argv[2], NULL), strtod(argv[3], NULL));
    return 0;
}
