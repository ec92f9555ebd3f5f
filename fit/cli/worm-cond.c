#include <math.h>

#include "fit/condensate.h"
#include "pipeline/base/memory.h"
#include "pipeline/stats/health.h"
#include "pipeline/stats/input.h"

enum { OPTION_BIN = RUN_OPTION_COUNT };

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
    .options = {RUN_OPTIONS, [OPTION_BIN] = {"bin", "N", BIN_HELP, 0}},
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

static void print_methods(const Dataset *dataset, size_t bin, Table *table)
{
    health_warn(dataset, bin);
    SCOPED(jackknife_free) Jackknife all = dataset_jackknife(dataset, bin);
    SCOPED(correlator_free) Correlator charged = find_correlator(dataset, &all, "charged", false);
    SCOPED(correlator_free) Correlator radial = find_correlator(dataset, &all, "radial", true);
    const bool has_source = dataset->plan.model.source > 0;
    const double charged_factor = 0.5, radial_factor = has_source ? 1 : 0.5;

    dataset_describe(dataset, bin, table);
    table_begin(table, "method value error status tmin tmax");
    print_method(table, "direct", measured(dataset, &all, ESTIMATOR_IMPROVED));
    print_method(table, "naive", measured(dataset, &all, ESTIMATOR_NAIVE));
    print_method(table, "minimum_charged",
                 condensate_root(condensate_minimum(&charged), charged_factor));
    print_method(table, "minimum_radial",
                 condensate_root(condensate_minimum(&radial), radial_factor));
    print_method(table, "fit_charged",
                 condensate_root(condensate_fit(&charged, has_source), charged_factor));
    print_method(table, "fit_radial",
                 condensate_root(condensate_fit(&radial, has_source), radial_factor));
}

static Outcome analyse(const Ensemble *ensemble, const void *request, Table *table)
{
    const size_t *bin = request;
    SCOPED(dataset_free) Dataset dataset = dataset_create(ensemble);
    TRY(dataset_check_bin(&dataset, *bin));
    print_methods(&dataset, *bin, table);
    return DONE;
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    const size_t bin = (size_t)arguments_integer(&arguments, OPTION_BIN, 1, INT32_MAX, 1);
    return (int)input_analyse(&arguments, ACCEPT_RUNS, analyse, &bin);
}
