#include "pipeline/checks/data_checks.h"

#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/data/event_counts.h"
#include "pipeline/import/table_checks.h"

/* The false-alarm rate of a lenient test for autocorrelation. It is used where a false alarm costs
 * little: to lengthen a run's bins, or once another column of a table is clearly correlated. */
static const double HINT = 0.01;

static uint32_t traits_of(const HistoryCase *subject)
{
    return (ensemble_plan(subject->dataset->ensemble) != NULL ? OF_RUNS : 0U) |
           (subject->bin > 0 ? BY_JACKKNIFE : BY_GAMMA);
}

DataChecks data_checks_begin(const Dataset *dataset, size_t bin, FaultSharing sharing,
                             size_t tested)
{
    DataChecks checks = {sharing, .tested = tested};
    const HistoryCase inputs = {dataset, .bin = bin};
    const TableCase tables = {&dataset->ensemble->tables, .bin = bin};
    if (tables.set->count > 0)
        checks.common = checks_run(table_checks, (Subject){.data = &tables}, &checks.findings);
    checks.common =
        checks_run(input_checks, (Subject){&inputs, checks.common, .traits = traits_of(&inputs)},
                   &checks.findings);
    return checks;
}

Status data_checks_add(DataChecks *checks, const HistoryCase *subject, const char *name)
{
    const History *history = subject->history;
    const TableCase column = {&subject->dataset->ensemble->tables, subject->bin, history->replicas,
                              history->deviations};
    Subject about = {&column, checks->common, traits_of(subject), checks->tested, name};
    if (column.set->count > 0)
        about.status = checks_run(column_checks, about, &checks->findings);
    about.data = subject;
    const Status status = checks_run(history_checks, about, &checks->findings);
    if (checks->sharing == SHARE_EVERY_FAULT ||
        (checks->sharing == SHARE_DRIFT && status == STATUS_NOT_THERMALISED))
        checks->common = status;
    return status;
}

void data_checks_warn(const DataChecks *checks, const bool is_shown[STATUS_COUNT],
                      const char *place)
{
    for (Status status = STATUS_COUNT; status-- > 0;)
        if (is_shown[status])
            findings_warn(&checks->findings, status, place);
}

/* Whether a value's time series is checked: every column of a table, and one slice of each physical
 * observable of a run. The Binder ratio often rests on rare events, so it is checked only for runs
 * with different sources, where it is the only observable. */
static bool is_tested(const Dataset *dataset, size_t value)
{
    const Observable *one = dataset_owner(dataset, value);
    return !dataset->is_joint || (value == one->offset + one->length / 4 && !one->is_diagnostic &&
                                  !one->is_histogram && one->needs_pairs == dataset->mixes_sources);
}

/* A value as warnings name it, such as "radial" at t = 3. The caller frees the name. */
static char *name_value(const Dataset *dataset, size_t value)
{
    const Observable *owner = dataset_owner(dataset, value);
    const char *name = dataset_name(dataset, value);
    return owner->is_correlator ? memory_printf("\"%s\" at t = %zu", name,
                                                (size_t)owner->first + value - owner->offset)
                                : memory_printf("\"%s\"", name);
}

static size_t hinted_bin(const Dataset *dataset, const Quantity *by_rows, double false_alarm)
{
    SCOPED(history_free) History history = history_of_rows(dataset, by_rows);
    return independent_bin(&history, false_alarm);
}

static size_t choose_bin(const Dataset *dataset, const Quantities *by_rows, size_t tested)
{
    double bin = fmin(ceil(TAUS_IN_A_BIN * dataset->theory.likely_tau),
                      (double)chains_longest(dataset->chains));
    for (size_t value = 0; dataset->is_joint && value < by_rows->count; value++)
        if (is_tested(dataset, value))
            bin = fmax(bin,
                       (double)hinted_bin(dataset, &by_rows->items[value], HINT / (double)tested));
    return (size_t)fmax(1, fmin(bin, (double)dataset->rows / FEWEST_BINS));
}

/* Checks one value's time series. `by_rows` has all values with one row per jackknife bin, and
 * `unskipped` the same with the rows that --skip left out, if those are still known. */
static Status check_value(CheckedData *data, const Quantities *by_rows, const Quantities *unskipped,
                          size_t value)
{
    const Dataset *dataset = &data->dataset;
    SCOPED(history_free)
    History history = history_of_rows(dataset, &by_rows->items[value]), whole = {0};
    if (history.deviations == NULL)
        return STATUS_OK;
    if (dataset->whole != NULL)
        whole = history_of_rows(dataset->whole, &unskipped->items[value]);
    OWNED char *name = name_value(dataset, value);
    return data_checks_add(&data->checks,
                           &(HistoryCase){dataset, data->bin, &history,
                                          .whole = dataset->whole != NULL ? &whole : NULL},
                           name);
}

/* Checks the samples of each value of a run's observable. Far slices are often rare, so that gets
 * no warning. A connected correlator is no better than the correlator from which it subtracts. */
static void check_run_samples(CheckedData *data, const Observable *one)
{
    const char *ending = strstr(one->name, "_connected");
    OWNED char *plain = ending == NULL ? NULL
                                       : memory_printf("%.*s%s", (int)(ending - one->name),
                                                       one->name, ending + strlen("_connected"));
    const Observable *whole =
        plain != NULL ? dataset_find(&data->dataset, plain, one->estimator) : NULL;
    const Observable *best = dataset_find(&data->dataset, one->name, ESTIMATOR_NONE);
    for (size_t t = 0; t < one->length; t++) {
        Quantity *quantity = &data->values.items[one->offset + t];
        const bool is_exact = observable_is_exact(&data->dataset.plan, one, t, quantity->value);
        const double least = STEP_ROUNDING * fabs(quantity->value);
        if (whole != NULL && data->values.items[whole->offset + t].status == STATUS_RARE)
            quantity_mark(quantity, STATUS_RARE);
        if (is_exact && quantity->error > 0 && quantity->error < least)
            quantities_rescale(&data->values, one->offset + t, quantity->value, quantity->error,
                               least);
        quantity_check(
            quantity, (is_exact ? 0U : MUST_FLUCTUATE) | (one->is_nonlinear ? IS_NONLINEAR : 0U),
            best != NULL && best != one ? &data->values.items[best->offset + t] : NULL, NULL, NULL);
    }
}

static void check_samples(CheckedData *data)
{
    const Dataset *dataset = &data->dataset;
    for (size_t i = 0; dataset->is_joint && i < dataset->catalog.count; i++)
        check_run_samples(data, &dataset->catalog.items[i]);
    for (size_t value = 0; !dataset->is_joint && value < data->values.count; value++) {
        OWNED char *name = name_value(dataset, value);
        quantity_check(&data->values.items[value], IS_COLUMN_MEAN, NULL, name,
                       &data->checks.findings);
    }
}

static void check_values(CheckedData *data, size_t bin)
{
    const Dataset *dataset = &data->dataset;
    SCOPED(quantities_free) Quantities by_rows = dataset_jackknife(dataset, 1), unskipped = {0};
    if (dataset->whole != NULL)
        unskipped = dataset_jackknife(dataset->whole, 1);
    size_t tested = 0;
    for (size_t value = 0; value < by_rows.count; value++)
        tested += is_tested(dataset, value);
    data->bin = bin = bin != BIN_AUTOMATIC ? bin : choose_bin(dataset, &by_rows, tested);
    data->checks = data_checks_begin(dataset, bin,
                                     dataset->is_joint ? SHARE_EVERY_FAULT : SHARE_DRIFT, tested);
    OWNED Status *statuses = memory_allocate(by_rows.count, sizeof *statuses);
    for (size_t value = 0; value < by_rows.count; value++)
        if (is_tested(dataset, value))
            statuses[value] = check_value(data, &by_rows, &unskipped, value);

    /* A table's columns are often slices of one correlator. So if one is clearly autocorrelated,
     * weaker evidence is enough to flag the others. */
    const bool is_correlated = data->checks.findings.reports[STATUS_CORRELATED].check != NULL;
    for (size_t value = 0; value < by_rows.count; value++) {
        statuses[value] = status_worse(statuses[value], data->checks.common);
        if (is_correlated && statuses[value] == STATUS_OK &&
            hinted_bin(dataset, &by_rows.items[value], HINT) > (bin > 2 ? bin : 2))
            statuses[value] = STATUS_CORRELATED;
    }
    if (bin > 1)
        quantities_free(&by_rows);
    data->values = bin > 1 ? dataset_jackknife(dataset, bin) : by_rows;
    by_rows = (Quantities){0};
    for (size_t value = 0; value < data->values.count; value++)
        quantity_mark(&data->values.items[value], statuses[value]);
}

Outcome data_check(const Ensemble *ensemble, size_t bin, CheckedData *data)
{
    *data = (CheckedData){.dataset = dataset_create(ensemble)};
    TRY(dataset_check_bin(&data->dataset, bin));
    check_values(data, bin);
    check_samples(data);
    return DONE;
}

void data_free(CheckedData *data)
{
    findings_free(&data->checks.findings);
    quantities_free(&data->values);
    dataset_free(&data->dataset);
}

void data_warn(const CheckedData *data)
{
    bool is_shown[STATUS_COUNT] = {0};
    for (size_t value = 0; value < data->values.count; value++)
        is_shown[data->values.items[value].status] = true;
    data_checks_warn(&data->checks, is_shown, data->dataset.ensemble->name);
    event_counts_warn(&data->dataset);
}

Quantities data_rebin(const CheckedData *data, size_t bin)
{
    const Quantities longer = dataset_jackknife(&data->dataset, bin);
    const bool is_cured = bin >= data->checks.findings.reports[STATUS_CORRELATED].finding.amount;
    for (size_t value = 0; value < longer.count; value++) {
        const Status status = data->values.items[value].status;
        quantity_mark(&longer.items[value],
                      is_cured && status == STATUS_CORRELATED ? STATUS_OK : status);
    }
    CheckedData rebinned = {data->dataset, bin, .values = longer};
    check_samples(&rebinned);
    findings_free(&rebinned.checks.findings);
    return longer;
}

Status data_status_of(const CheckedData *data, const Observable *observable)
{
    Status worst = STATUS_OK, best = STATUS_UNDEFINED;
    for (size_t t = 0; t < observable->length; t++) {
        const Status status = data->values.items[observable->offset + t].status;
        best = status_worse(status, best) == best ? status : best;
        worst = status_lacks_events(status) ? worst : status_worse(worst, status);
    }
    return status_worse(worst, best);
}

Status data_check_run(const Replica *run, size_t *bin)
{
    Replica copy = *run;
    const Ensemble alone = ensemble_of_run(&copy);
    SCOPED(data_free) CheckedData data = {.dataset = dataset_create(&alone)};
    check_values(&data, BIN_AUTOMATIC);
    const Status status = data.checks.common;
    const bool is_hot = status == STATUS_NOT_THERMALISED;
    *bin = data.bin;
    /* The reweighting tools have no --skip and no --bin, so the usual advice does not fit them. */
    if (status != STATUS_OK)
        warning("%s: %s, as worm-jack tells; %s", run->name,
                is_hot ? "not thermalised" : "its errors are too small",
                is_hot ? "run with a larger thermalize" : "it has the cure");
    return status == STATUS_CORRELATED ? STATUS_TOO_SHORT : status;
}
