#include <math.h>

#include "fit/condensate/condensate.h"
#include "pipeline/base/memory.h"
#include "pipeline/data/input.h"

enum { OPTION_BIN = RUN_OPTION_COUNT };

static const Program program = {
    .name = "worm-cond",
    .summary = "The condensate by six methods, with jackknife errors.",
    .usage = "RUN.h5... [OPTION...]",
    .description =
        "Several runs are replicas of one ensemble. The methods direct and naive need a source. "
        "minimum_charged and minimum_radial read a correlator's background at its minimum, and "
        "fit_charged and fit_radial take it from the constant of a fit whose window they "
        "choose. With a neutral_source, four more methods give the condensate of the third "
        "component.\n\n"
        "The columns are method, value, error, status (ok, or why not), and the slices tmin and "
        "tmax that were used.",
    .example = "worm-cond run.h5",
    .options = {RUN_OPTIONS, [OPTION_BIN] = {"bin", "N", BIN_HELP,
                                             WHOLE(1, INT32_MAX, BIN_AUTOMATIC)}},
};

static void print_method(Table *table, const char *method, Background condensate)
{
    const bool has_window = condensate.window.extent > 0;
    table_text(table, method);
    table_real(table, condensate.estimate.value);
    table_real(table, condensate.estimate.error);
    table_text(table, status_name(condensate.status));
    table_real(table, has_window ? (double)condensate.window.tmin : NAN);
    table_real(table, has_window ? (double)condensate.window.tmax : NAN);
}

static Outcome analyse(const Ensemble *ensemble, const void *request, Table *table)
{
    static const char *const names[METHOD_COUNT] = {
        "direct",     "naive",          "minimum_charged", "minimum_radial",  "fit_charged",
        "fit_radial", "neutral_direct", "neutral_naive",   "minimum_neutral", "fit_neutral"};
    const size_t *bin = request;
    SCOPED(dataset_free) Dataset dataset = dataset_create(ensemble);
    TRY(dataset_check_bin(&dataset, *bin));
    SCOPED(health_free) Health data = health_examine(&dataset, *bin);
    health_advise(&data);
    Background methods[METHOD_COUNT];
    condensate_methods(&data, methods);
    dataset_describe(&dataset, data.bin, table);
    table_begin(table, "method value error status tmin tmax");
    for (Method method = 0;
         method < (dataset.plan.model.neutral_source > 0 ? METHOD_COUNT : METHOD_NEUTRAL_DIRECT);
         method++)
        print_method(table, names[method], methods[method]);
    return DONE;
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    const size_t bin = (size_t)arguments.values[OPTION_BIN].whole;
    return (int)input_analyse(&arguments, ACCEPT_RUNS, analyse, &bin);
}
