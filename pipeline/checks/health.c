#include "pipeline/checks/health.h"

#include <math.h>

#include "pipeline/base/memory.h"

/* The false alarms of a hint, which is heeded where that costs little: to lengthen a run's bins, or
 * once another column of a table is correlated. */
static const double HINT = 0.01;

/* binder is too often a matter of rare events to speak for a run, unless nothing else can. */
static bool is_probed(const Dataset *dataset, size_t value)
{
    const Observable *one = dataset_owner(dataset, value);
    return !dataset->is_joint || (value == one->offset + one->length / 4 && !one->is_diagnostic &&
                                  !one->is_histogram && one->needs_pairs == dataset->mixes_sources);
}

static size_t hinted_bin(const Dataset *dataset, const Jackknife *rows, size_t value,
                         double false_alarm)
{
    SCOPED(history_free) History history = history_of_rows(dataset, rows, value);
    history.false_alarm = false_alarm;
    return checks_bin(&history);
}

static size_t choose_bin(const Dataset *dataset, const Jackknife *rows, size_t probes)
{
    double bin = 1;
    for (size_t value = 0; dataset->is_joint && value < rows->width; value++)
        if (is_probed(dataset, value))
            bin = fmax(bin, (double)hinted_bin(dataset, rows, value, HINT / (double)probes));
    return (size_t)fmax(1, fmin(bin, (double)dataset->rows / FEWEST_BINS));
}

static void check_value(Health *health, const Jackknife *rows, const Jackknife *whole_rows,
                        size_t value)
{
    const Dataset *dataset = health->dataset;
    SCOPED(history_free) History history = history_of_rows(dataset, rows, value), whole = {0};
    if (dataset->whole != NULL) {
        whole = history_of_rows(dataset->whole, whole_rows, value);
        history.whole = &whole;
    }
    const Observable *owner = dataset_owner(dataset, value);
    OWNED char *name = memory_printf("\"%s\"", dataset_name(dataset, value));
    if (owner->is_correlator)
        memory_append(&name, " at t = %zu", (size_t)owner->first + value - owner->offset);
    health_check(health, value, history, name);
}

Health health_examine(const Dataset *dataset, size_t bin)
{
    Jackknife rows = dataset_jackknife(dataset, 1);
    SCOPED(jackknife_free)
    Jackknife whole_rows =
        dataset->whole != NULL ? dataset_jackknife(dataset->whole, 1) : (Jackknife){0};
    size_t probes = 0;
    for (size_t value = 0; value < rows.width; value++)
        probes += is_probed(dataset, value);
    bin = bin != BIN_AUTOMATIC ? bin : choose_bin(dataset, &rows, probes);
    Health health =
        health_begin(dataset, bin, dataset->is_joint ? SCOPE_QUANTITY : SCOPE_CHAIN, probes);
    for (size_t value = 0; value < rows.width; value++)
        if (is_probed(dataset, value))
            check_value(&health, &rows, &whole_rows, value);
    health_end(&health);

    /* A table's columns are often one correlator, in which one that is plainly correlated tells on
     * those that only seem so. */
    for (size_t value = 0; health.symptoms[STATUS_CORRELATED].check != NULL && value < rows.width;
         value++)
        if (health.statuses[value] == STATUS_OK &&
            hinted_bin(dataset, &rows, value, HINT) > (bin > 2 ? bin : 2))
            health.statuses[value] = STATUS_CORRELATED;
    if (bin > 1)
        jackknife_free(&rows);
    health.all = bin > 1 ? dataset_jackknife(dataset, bin) : rows;
    return health;
}

Status health_of_value(const Health *health, size_t value, size_t bin, Estimate estimate)
{
    const Status status = health->statuses[value];
    if (status != STATUS_UNVISITED && isnan(estimate.error))
        return isnan(estimate.value) ? STATUS_UNDEFINED : STATUS_UNSTABLE;
    if (status == STATUS_CORRELATED && bin >= health->symptoms[status].finding.amount)
        return health->dataset->statuses[value];
    return status;
}

Status health_of(const Health *health, const Observable *observable)
{
    Status worst = STATUS_OK, best = STATUS_UNDEFINED;
    for (size_t t = 0; t < observable->length; t++) {
        const Status status = health->statuses[observable->offset + t];
        best = status_worse(status, best) == best ? status : best;
        if (status != health->dataset->statuses[observable->offset + t])
            worst = status_worse(worst, status);
    }
    return status_worse(worst, best);
}

Status health_of_run(const Replica *run, size_t *bin)
{
    Replica copy = *run;
    const Ensemble alone = ensemble_of_run(&copy);
    SCOPED(dataset_free) Dataset dataset = dataset_create(&alone);
    SCOPED(health_free) Health health = health_examine(&dataset, BIN_AUTOMATIC);
    const Status status = health.common;
    const bool is_hot = status == STATUS_NOT_THERMALISED;
    *bin = health.bin;
    /* The tools that ask this have no --skip and no --bin, so most of the advice is not theirs. */
    if (status != STATUS_OK)
        warning("%s: %s, as worm-jack tells; %s", run->name,
                is_hot ? "not thermalised" : "its errors are too small",
                is_hot ? "run with a larger thermalize" : "it has the cure");
    return status == STATUS_CORRELATED ? STATUS_TOO_SHORT : status;
}
