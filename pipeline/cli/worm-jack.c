#include <math.h>

#include "pipeline/base/table.h"
#include "pipeline/stats/health.h"

enum { OPTION_BIN = SAMPLE_OPTION_COUNT, OPTION_BIN_SCAN };

/* With fewer bins than this, an error is too rough to show a plateau. */
enum { FEWEST_SCAN_BINS = 8 };

static const Program program = {
    .name = "worm-jack",
    .summary = "Every observable with its jackknife error.",
    .usage = "INPUT... [OPTION...]",
    .description =
        "INPUT is a run file, or a text table with one sample to a row and one time slice or "
        "observable to a column; - is standard input. Several inputs are replicas of one "
        "ensemble. Ratios and subtractions are done inside the jackknife. A warning says when the "
        "data are not thermalised, or the bins too short to be independent.\n\n"
        "The columns are observable, estimator, t, value and error. --bin-scan adds bin, bins and "
        "error_error.",
    .example = "worm-jack run.h5\nworm-jack plaquette.txt --skip 100 --bin-scan",
    .options =
        {
            SAMPLE_OPTIONS,
            [OPTION_BIN] = BIN_OPTION,
            [OPTION_BIN_SCAN] = {"bin-scan", NULL,
                                 "show the error against the bin size, which doubles from N", 0},
        },
};

static void print_values(Table *table, const Dataset *dataset, size_t bin, bool with_bins)
{
    Jackknife jackknife = dataset_jackknife(dataset, bin);
    for (size_t i = 0; i < dataset->catalog.count; i++) {
        const Observable *observable = &dataset->catalog.items[i];
        for (size_t t = 0; t < observable->length; t++) {
            const Estimate estimate = jackknife_estimate(&jackknife, observable->offset + t);
            table_text(table, dataset_name(dataset, observable, t));
            table_text(table, estimator_names[observable->estimator]);
            table_real(table, observable->is_correlator ? (double)t : NAN);
            table_real(table, estimate.value);
            table_real(table, estimate.error);
            if (!with_bins)
                continue;
            table_integer(table, (int64_t)bin);
            table_integer(table, (int64_t)jackknife.count);
            table_real(table, estimate.error / sqrt(2 * (double)(jackknife.count - 1)));
        }
    }
    jackknife_free(&jackknife);
}

static Outcome print_table(const Dataset *dataset, size_t bin, bool scan)
{
    health_warn(dataset, bin);
    table_title(program.name);
    dataset_describe(dataset, bin);
    Table table = table_begin(scan ? "observable estimator t value error bin bins error_error"
                                   : "observable estimator t value error");
    do {
        print_values(&table, dataset, bin, scan);
        bin *= 2;
    } while (scan && dataset->rows / bin >= FEWEST_SCAN_BINS);
    return table_end();
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    const size_t bin = (size_t)arguments_integer(&arguments, OPTION_BIN, 1, INT32_MAX, 1);
    Ensemble ensemble;
    Outcome outcome = ensemble_read(&ensemble, &arguments);
    if (outcome != DONE)
        return (int)outcome;
    Dataset dataset = dataset_create(&ensemble);
    outcome = dataset_check_bin(&dataset, bin);
    if (outcome == DONE)
        outcome = print_table(&dataset, bin, arguments_flag(&arguments, OPTION_BIN_SCAN));
    dataset_free(&dataset);
    ensemble_free(&ensemble);
    return (int)outcome;
}
