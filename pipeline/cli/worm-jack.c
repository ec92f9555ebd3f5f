#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/checks/agreement.h"
#include "pipeline/checks/data_checks.h"
#include "pipeline/data/event_counts.h"
#include "pipeline/data/input.h"
#include "pipeline/errors/export.h"

enum { OPTION_BIN = SAMPLE_OPTION_COUNT, OPTION_BIN_SCAN, OPTION_OBSERVABLE, OPTION_SHOW };

static const Program program = {
    .name = "worm-jack",
    .summary = "Every observable with its jackknife error.",
    .usage = "INPUT... [OPTION...]",
    .description = SAMPLE_HELP
    "Ratios and subtractions are done inside the jackknife. "
    "Trust a row only if its status is ok; a warning says what to do.\n\n"
    "The columns are observable, estimator, t, value, error and status. --bin-scan adds bin, "
    "bins and error_error before the last. Resampled input that states systematic errors adds "
    "statistical_error and systematic_error.",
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
    Agreement *agreement;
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

static void print_values(Table *table, const Dataset *dataset, size_t bin, const Quantities *values,
                         const Wanted *wanted)
{
    const size_t bins = values->binning.samples;
    for (size_t value = 0; value < values->count; value++) {
        if (!is_wanted(wanted, dataset_name(dataset, value)))
            continue;
        const Observable *owner = dataset_owner(dataset, value);
        const Quantity *quantity = &values->items[value];
        table_text(table, dataset_name(dataset, value));
        table_text(table, estimator_names[owner->estimator]);
        table_real(table, slice_of(owner, value));
        table_quantity(table, quantity);
        if (wanted->with_bins) {
            table_integer(table, (int64_t)bin);
            table_integer(table, (int64_t)bins);
            table_real(table, quantity->error / sqrt(2 * (double)(bins - 1)));
        }
        table_status(table, quantity_status(quantity));
        if (dataset->systematics != NULL) {
            table_real(table, quantity->statistical);
            table_real(table, quantity->systematic);
        }
    }
}

/* Prints --show samples. The best estimator has the bare name, as in radial_3 beside
 * radial_naive_3. */
static Outcome print_samples(Table *table, const CheckedData *data, const Wanted *wanted)
{
    const Dataset *dataset = &data->dataset;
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
        export_add(&export, name, &data->values.items[value]);
    }
    return export_print(&export, dataset->ensemble->name, table);
}

/* Most runs with a source are not meant for the Binder ratio, so only users who ask for it by name
 * get a warning. The others get a `#` line in the table. */
static void advise_on_binder(Table *table, const Dataset *dataset, const Wanted *wanted)
{
    OWNED char *advice = is_wanted(wanted, "binder") ? event_counts_binder_advice(dataset) : NULL;
    if (advice != NULL && wanted->names.count > 0)
        warning("%s: %s", dataset->ensemble->name, advice);
    else if (advice != NULL)
        table_note(table, "%s", advice);
}

/* Adds each wanted number to the agreement, with all its estimators together. */
static void add_estimates(const CheckedData *data, const Wanted *wanted)
{
    const Dataset *dataset = &data->dataset;
    agreement_begin(wanted->agreement, dataset);
    for (size_t value = 0; value < dataset->catalog.width; value++) {
        const Observable *owner = dataset_owner(dataset, value);
        if (owner->is_diagnostic || !is_wanted(wanted, owner->name) ||
            owner != dataset_find(dataset, owner->name, ESTIMATOR_NONE))
            continue;
        Estimate estimates[ESTIMATOR_NONE];
        size_t count = 0;
        for (Estimator estimator = 0; estimator < ESTIMATOR_NONE; estimator++) {
            const Observable *one = dataset_find(dataset, owner->name, estimator);
            if (one != NULL)
                estimates[count++] =
                    (Estimate){estimator_names[estimator],
                               .quantity = data->values.items[one->offset + value - owner->offset]};
        }
        const double slice = slice_of(owner, value);
        OWNED char *where = memory_printf("at t = %d", isnan(slice) ? 0 : (int32_t)slice);
        agreement_add(wanted->agreement, owner->name, isnan(slice) ? "" : where, estimates, count);
    }
}

static Outcome analyse(const Ensemble *ensemble, const void *request, Table *table)
{
    const Wanted *wanted = request;
    SCOPED(data_free) CheckedData data;
    TRY(data_check(ensemble, wanted->bin, &data));
    const Dataset *dataset = &data.dataset;
    for (size_t i = 0; i < wanted->names.count; i++)
        TRY(check_name(dataset, wanted->names.words[i]));
    ensemble_doubts_columns(ensemble, "warning: ");
    data_warn(&data);
    if (ensemble_plan(ensemble) != NULL)
        add_estimates(&data, wanted);
    dataset_describe(dataset, data.bin, table);
    advise_on_binder(table, dataset, wanted);
    for (const Observable *one = dataset->catalog.items;
         one < dataset->catalog.items + dataset->catalog.count; one++)
        if (is_wanted(wanted, one->name))
            dataset_note_unsubtracted(dataset, one, wanted->names.count > 0 ? NULL : table);
    if (wanted->shows_samples)
        return print_samples(table, &data, wanted);
    OWNED char *columns =
        memory_printf("observable estimator t value error%s status%s",
                      wanted->with_bins ? " bin bins error_error" : "",
                      dataset->systematics != NULL ? " statistical_error systematic_error" : "");
    table_begin(table, columns);
    print_values(table, dataset, data.bin, &data.values, wanted);
    for (size_t bin = 2 * data.bin; wanted->with_bins && dataset->rows / bin >= FEWEST_BINS;
         bin *= 2) {
        SCOPED(quantities_free) Quantities longer = data_rebin(&data, bin);
        print_values(table, dataset, bin, &longer, wanted);
    }
    return DONE;
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    const OptionValue *values = arguments.values;
    const bool with_bins = arguments_flag(&arguments, OPTION_BIN_SCAN);
    SCOPED(agreement_end)
    Agreement agreement = {.has_one_origin = !arguments_flag(&arguments, OPTION_EACH)};
    const Wanted wanted = {
        with_bins && !arguments_flag(&arguments, OPTION_BIN) ? 1 : (size_t)values[OPTION_BIN].whole,
        with_bins, values[OPTION_SHOW].choice == 1, values[OPTION_OBSERVABLE].list, &agreement};
    if (wanted.shows_samples && (with_bins || arguments_flag(&arguments, OPTION_EACH)))
        arguments_reject(&arguments, "--show samples is for one ensemble and one size of bin");
    const bool is_binder = wanted.names.count == 1 && is_wanted(&wanted, "binder");
    return (int)input_analyse(&arguments, is_binder ? ACCEPT_FOR_BINDER : ACCEPT_ANY_INPUT, analyse,
                              &wanted);
}
