#include <math.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/checks/health.h"
#include "pipeline/data/input.h"
#include "pipeline/errors/export.h"
#include "pipeline/import/columns.h"

enum { OPTION_BIN = SAMPLE_OPTION_COUNT, OPTION_BIN_SCAN, OPTION_OBSERVABLE, OPTION_SHOW };

static const Program program = {
    .name = "worm-jack",
    .summary = "Every observable with its jackknife error.",
    .usage = "INPUT... [OPTION...]",
    .description = SAMPLE_HELP
    "Ratios and subtractions are done inside the jackknife. "
    "Trust a row only if its status is ok; a warning says what to do.\n\n"
    "The columns are observable, estimator, t, value, error and status. --bin-scan adds bin, "
    "bins and error_error before the last.",
    .example = "worm-jack run.h5\nworm-jack --each mu*.h5 --observable density\nworm-jack "
               "plaquette.txt --skip 100 --bin-scan",
    .options =
        {
            SAMPLE_OPTIONS,
            [OPTION_BIN] = {"bin", "N", BIN_HELP, WHOLE(1, INT32_MAX, BIN_AUTOMATIC)},
            [OPTION_BIN_SCAN] = {"bin-scan", NULL,
                                 "show the error against the bin size, which doubles from N", FLAG},
            [OPTION_OBSERVABLE] = {"observable", "NAME,...",
                                   "only these observables, or named columns", LIST},
            [OPTION_SHOW] = {"show", "TABLE",
                             "values (the default), or samples: a column for each value, with the "
                             "mean in the first row and a jackknife sample in each further one",
                             CHOICE("values", "samples"), .is_newer = true},
        },
};

typedef struct {
    size_t bin;
    bool with_bins, shows_samples;
    List names;
} Wanted;

static bool is_wanted(const Wanted *wanted, const char *name)
{
    size_t i = 0;
    while (i < wanted->names.count && strcmp(wanted->names.words[i], name) != 0)
        i++;
    return wanted->names.count == 0 || i < wanted->names.count;
}

static Outcome check_name(const Dataset *dataset, const char *name)
{
    for (size_t value = 0; value < dataset->catalog.width; value++)
        if (strcmp(dataset_name(dataset, value), name) == 0)
            return DONE;
    return dataset_refuse(dataset, name, ESTIMATOR_NONE);
}

/* The slice or the charge of one of the catalog's values, or NAN. */
static double slice_of(const Observable *owner, size_t value)
{
    return owner->is_correlator || owner->is_histogram
               ? (double)(owner->first + (int64_t)(value - owner->offset))
               : NAN;
}

static void print_values(Table *table, const Health *health, size_t bin, const Jackknife *jackknife,
                         const Wanted *wanted)
{
    const Dataset *dataset = health->dataset;
    for (size_t value = 0; value < dataset->catalog.width; value++) {
        if (!is_wanted(wanted, dataset_name(dataset, value)))
            continue;
        const Observable *owner = dataset_owner(dataset, value);
        const Estimate estimate = jackknife_estimate(jackknife, value);
        table_text(table, dataset_name(dataset, value));
        table_text(table, estimator_names[owner->estimator]);
        table_real(table, slice_of(owner, value));
        table_real(table, estimate.value);
        table_real(table, estimate.error);
        if (wanted->with_bins) {
            table_integer(table, (int64_t)bin);
            table_integer(table, (int64_t)jackknife->count);
            table_real(table, estimate.error / sqrt(2 * (double)(jackknife->count - 1)));
        }
        table_text(table, status_name(health_of_value(health, value, bin, estimate)));
    }
}

/* The best estimator has the bare name, as in radial_3 beside radial_naive_3. */
static Outcome print_samples(Table *table, const Health *health, const Wanted *wanted)
{
    const Dataset *dataset = health->dataset;
    SCOPED(export_free) Export export = {0};
    for (size_t value = 0; value < dataset->catalog.width; value++) {
        if (!is_wanted(wanted, dataset_name(dataset, value)))
            continue;
        const Observable *owner = dataset_owner(dataset, value);
        OWNED char *name = memory_printf("%s", dataset_name(dataset, value));
        if (owner != dataset_find(dataset, owner->name, ESTIMATOR_NONE))
            memory_append(&name, "_%s", estimator_names[owner->estimator]);
        if (dataset_name(dataset, value) == owner->name && !isnan(slice_of(owner, value)))
            memory_append(&name, "_%.0f", slice_of(owner, value));
        export_add(&export, name, &health->all, value, health->statuses[value]);
    }
    return export_print(&export, dataset->ensemble->name, table);
}

/* Most runs with a source are not meant for it, so only those who ask for it are warned. */
static void advise_on_binder(Table *table, const Dataset *dataset, const Wanted *wanted)
{
    OWNED char *advice = is_wanted(wanted, "binder") ? support_binder_advice(dataset) : NULL;
    if (advice != NULL && wanted->names.count > 0)
        warning("%s: %s", dataset->ensemble->name, advice);
    else if (advice != NULL)
        table_note(table, "%s", advice);
}

static Outcome analyse(const Ensemble *ensemble, const void *request, Table *table)
{
    const Wanted *wanted = request;
    SCOPED(dataset_free) Dataset dataset = dataset_create(ensemble);
    TRY(dataset_check_bin(&dataset, wanted->bin));
    for (size_t i = 0; i < wanted->names.count; i++)
        TRY(check_name(&dataset, wanted->names.words[i]));
    columns_doubt(&dataset, "warning: ");
    SCOPED(health_free) Health health = health_examine(&dataset, wanted->bin);
    size_t bin = health.bin;
    health_advise(&health);
    dataset_describe(&dataset, bin, table);
    advise_on_binder(table, &dataset, wanted);
    for (const Observable *one = dataset.catalog.items;
         one < dataset.catalog.items + dataset.catalog.count; one++)
        if (is_wanted(wanted, one->name))
            support_note_unsubtracted(&dataset, one, wanted->names.count > 0 ? NULL : table);
    if (wanted->shows_samples)
        return print_samples(table, &health, wanted);
    table_begin(table, wanted->with_bins
                           ? "observable estimator t value error bin bins error_error status"
                           : "observable estimator t value error status");
    print_values(table, &health, bin, &health.all, wanted);
    while (wanted->with_bins && dataset.rows / (bin *= 2) >= FEWEST_BINS) {
        SCOPED(jackknife_free) Jackknife longer = dataset_jackknife(&dataset, bin);
        print_values(table, &health, bin, &longer, wanted);
    }
    return DONE;
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    const OptionValue *values = arguments.values;
    const bool with_bins = arguments_flag(&arguments, OPTION_BIN_SCAN);
    const Wanted wanted = {
        with_bins && !arguments_flag(&arguments, OPTION_BIN) ? 1 : (size_t)values[OPTION_BIN].whole,
        with_bins, values[OPTION_SHOW].choice == 1, values[OPTION_OBSERVABLE].list};
    if (wanted.shows_samples && (with_bins || arguments_flag(&arguments, OPTION_EACH)))
        arguments_reject(&arguments, "--show samples is for one ensemble and one size of bin");
    const bool is_binder = wanted.names.count == 1 && is_wanted(&wanted, "binder");
    return (int)input_analyse(&arguments, is_binder ? ACCEPT_FOR_BINDER : ACCEPT_ANY_INPUT, analyse,
                              &wanted);
}
