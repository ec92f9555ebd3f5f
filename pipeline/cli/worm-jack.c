#include <math.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/stats/columns.h"
#include "pipeline/stats/health.h"
#include "pipeline/stats/input.h"

enum { OPTION_BIN = SAMPLE_OPTION_COUNT, OPTION_BIN_SCAN, OPTION_OBSERVABLE };

/* With fewer bins than this, an error is too rough to show a plateau. */
enum { FEWEST_SCAN_BINS = 8 };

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
            [OPTION_BIN] = {"bin", "N", BIN_HELP, 0},
            [OPTION_BIN_SCAN] = {"bin-scan", NULL,
                                 "show the error against the bin size, which doubles from N", 0},
            [OPTION_OBSERVABLE] = {"observable", "NAME,...",
                                   "only these observables, or named columns", 0},
        },
};

typedef struct {
    size_t bin;
    bool with_bins;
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
    for (size_t i = 0; i < dataset->catalog.count; i++)
        for (size_t t = 0; t < dataset->catalog.items[i].length; t++)
            if (strcmp(dataset_name(dataset, &dataset->catalog.items[i], t), name) == 0)
                return DONE;
    return dataset_refuse(dataset, name, ESTIMATOR_NONE);
}

static void print_values(Table *table, const Dataset *dataset, const Health *health, size_t bin,
                         const Wanted *wanted)
{
    SCOPED(jackknife_free) Jackknife jackknife = dataset_jackknife(dataset, bin);
    for (size_t i = 0; i < dataset->catalog.count; i++) {
        const Observable *observable = &dataset->catalog.items[i];
        for (size_t t = 0; t < observable->length; t++) {
            if (!is_wanted(wanted, dataset_name(dataset, observable, t)))
                continue;
            const Estimate estimate = jackknife_estimate(&jackknife, observable->offset + t);
            table_text(table, dataset_name(dataset, observable, t));
            table_text(table, estimator_names[observable->estimator]);
            table_real(table, observable->is_correlator || observable->is_histogram
                                  ? (double)(observable->first + (int64_t)t)
                                  : NAN);
            table_real(table, estimate.value);
            table_real(table, estimate.error);
            if (wanted->with_bins) {
                table_integer(table, (int64_t)bin);
                table_integer(table, (int64_t)jackknife.count);
                table_real(table, estimate.error / sqrt(2 * (double)(jackknife.count - 1)));
            }
            Status status = health->statuses[observable->offset + t];
            if (status == STATUS_CORRELATED && bin >= health->better_bin)
                status = STATUS_OK;
            if (status != STATUS_UNVISITED && isnan(estimate.error))
                status = isnan(estimate.value) ? STATUS_UNDEFINED : STATUS_UNSTABLE;
            table_text(table, status_name(status));
        }
    }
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
    health_warn(&dataset, &health, STATUS_OK);
    dataset_describe(&dataset, bin, table);
    table_begin(table, wanted->with_bins
                           ? "observable estimator t value error bin bins error_error status"
                           : "observable estimator t value error status");
    do {
        print_values(table, &dataset, &health, bin, wanted);
        bin *= 2;
    } while (wanted->with_bins && dataset.rows / bin >= FEWEST_SCAN_BINS);
    return DONE;
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    const Wanted wanted = {
        (size_t)arguments_integer(&arguments, OPTION_BIN, 1, INT32_MAX,
                                  arguments_flag(&arguments, OPTION_BIN_SCAN) ? 1 : BIN_AUTOMATIC),
        arguments_flag(&arguments, OPTION_BIN_SCAN), arguments_list(&arguments, OPTION_OBSERVABLE)};
    return (int)input_analyse(&arguments, ACCEPT_ANY_INPUT, analyse, &wanted);
}
