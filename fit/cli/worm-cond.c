#include "fit/condensate/condensate.h"
#include "pipeline/base/memory.h"
#include "pipeline/checks/agreement.h"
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

static const char *const names[METHOD_COUNT] = {
    "direct",     "naive",          "minimum_charged", "minimum_radial",  "fit_charged",
    "fit_radial", "neutral_direct", "neutral_naive",   "minimum_neutral", "fit_neutral"};

typedef struct {
    size_t bin;
    Agreement *agreement;
} Wanted;

static void print_method(Table *table, const char *method, const Quantity *condensate,
                         const Window *window)
{
    table_text(table, method);
    table_quantity(table, condensate);
    table_status(table, condensate->status);
    table_real(table, window->extent > 0 ? (double)window->tmin : NAN);
    table_real(table, window->extent > 0 ? (double)window->tmax : NAN);
}

/* Adds the methods from `direct` up to `end` to the agreement. Those after the direct and the naive
 * one read a background, which need not be the condensate unless it is ok. */
static void add_estimates(Agreement *agreement, const char *name, const Condensates *all,
                          Method direct, Method end)
{
    Estimate estimates[METHOD_COUNT];
    for (Method method = direct; method < end; method++)
        estimates[method] =
            (Estimate){names[method], all->values.items[method], .only_if_ok = method > direct + 1};
    agreement_add(agreement, name, "", estimates + direct, end - direct);
}

static Outcome analyse(const Ensemble *ensemble, const void *request, Table *table)
{
    const Wanted *wanted = request;
    SCOPED(data_free) CheckedData data;
    TRY(data_check(ensemble, wanted->bin, &data));
    data_warn(&data);
    Condensates all = condensates_of_runs(&data);
    dataset_describe(&data.dataset, data.bin, table);
    table_begin(table, "method value error status tmin tmax");
    const bool has_neutral = data.dataset.plan.model.neutral_source > 0;
    for (Method method = 0; method < (has_neutral ? METHOD_COUNT : METHOD_NEUTRAL_DIRECT); method++)
        print_method(table, names[method], &all.values.items[method], &all.windows[method]);
    agreement_begin(wanted->agreement, &data.dataset);
    add_estimates(wanted->agreement, "condensate", &all, METHOD_DIRECT, METHOD_NEUTRAL_DIRECT);
    add_estimates(wanted->agreement, "neutral_condensate", &all, METHOD_NEUTRAL_DIRECT,
                  METHOD_COUNT);
    quantities_free(&all.values);
    return DONE;
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    SCOPED(agreement_end) Agreement agreement = {0};
    const Wanted wanted = {(size_t)arguments.values[OPTION_BIN].whole, &agreement};
    return (int)input_analyse(&arguments, ACCEPT_RUNS, analyse, &wanted);
}
