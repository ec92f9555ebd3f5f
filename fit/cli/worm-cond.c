#include <math.h>

#include "fit/condensate.h"
#include "pipeline/base/table.h"
#include "pipeline/stats/health.h"

enum { OPTION_BLOCKS_IN_BIN, OPTION_SKIPPED_BLOCKS };

static const Program program = {
    .name = "worm-cond",
    .summary = "The condensate by six methods, with jackknife errors.",
    .usage = "RUN.h5... [OPTION...]",
    .description =
        "Several runs are replicas of one ensemble. The methods direct and naive need a source. "
        "minimum_charged and minimum_radial read a correlator's background at its minimum, and "
        "fit_charged and fit_radial take it from the constant of a fit whose window they "
        "choose.\n\n"
        "The columns are method, value, error, status (ok, or why not), and the slices tmin and "
        "tmax that were used.",
    .example = "worm-cond run.h5",
    .options =
        {
            [OPTION_BLOCKS_IN_BIN] = BIN_OPTION,
            [OPTION_SKIPPED_BLOCKS] = {"skip", "N", "leave out the first N blocks of each chain",
                                       0},
        },
};

static void print_method(Table *table, const char *method, Background condensate)
{
    const bool has_window = condensate.window.extent > 0;
    table_text(table, method);
    table_real(table, condensate.estimate.value);
    table_real(table, condensate.estimate.error);
    table_text(table, condensate.status);
    table_real(table, has_window ? (double)condensate.window.tmin : NAN);
    table_real(table, has_window ? (double)condensate.window.tmax : NAN);
}

static Background measured(const Dataset *dataset, const Jackknife *all, Estimator estimator)
{
    const Observable *observable = dataset_find(dataset, "condensate", estimator);
    if (observable == NULL)
        return (Background){.estimate = {NAN, NAN}, .status = "no_source"};
    const Estimate estimate = jackknife_estimate(all, observable->offset);
    return (Background){.estimate = estimate, .status = estimate.error > 0 ? "ok" : "no_signal"};
}

static Correlator find_correlator(const Dataset *dataset, const Jackknife *all, const char *name,
                                  bool fold)
{
    const Observable *observable = dataset_find(dataset, name, ESTIMATOR_IMPROVED);
    return correlator_create(all, observable->offset, observable->length, observable->length, fold);
}

static Outcome print_table(const Dataset *dataset, size_t bin)
{
    health_warn(dataset, bin);
    Jackknife all = dataset_jackknife(dataset, bin);
    Correlator charged = find_correlator(dataset, &all, "charged", false);
    Correlator radial = find_correlator(dataset, &all, "radial", true);
    const bool has_source = ensemble_plan(dataset->ensemble)->model.source > 0;
    const double charged_factor = 0.5, radial_factor = has_source ? 1 : 0.5;

    table_title(program.name);
    dataset_describe(dataset, bin);
    Table table = table_begin("method value error status tmin tmax");
    print_method(&table, "direct", measured(dataset, &all, ESTIMATOR_IMPROVED));
    print_method(&table, "naive", measured(dataset, &all, ESTIMATOR_NAIVE));
    print_method(&table, "minimum_charged",
                 condensate_root(condensate_minimum(&charged), charged_factor));
    print_method(&table, "minimum_radial",
                 condensate_root(condensate_minimum(&radial), radial_factor));
    print_method(&table, "fit_charged",
                 condensate_root(condensate_fit(&charged, has_source), charged_factor));
    print_method(&table, "fit_radial",
                 condensate_root(condensate_fit(&radial, has_source), radial_factor));
    correlator_free(&charged);
    correlator_free(&radial);
    jackknife_free(&all);
    return table_end();
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    const size_t bin = (size_t)arguments_integer(&arguments, OPTION_BLOCKS_IN_BIN, 1, INT32_MAX, 1);
    const int64_t skip = arguments_integer(&arguments, OPTION_SKIPPED_BLOCKS, 0, INT32_MAX, 0);
    Ensemble ensemble;
    Outcome outcome = ensemble_read_runs(&ensemble, &arguments, (size_t)skip);
    if (outcome != DONE)
        return (int)outcome;
    Dataset dataset = dataset_create(&ensemble);
    outcome = dataset_check_bin(&dataset, bin);
    if (outcome == DONE)
        outcome = print_table(&dataset, bin);
    dataset_free(&dataset);
    ensemble_free(&ensemble);
    return (int)outcome;
}
