#include "pipeline/base/memory.h"
#include "pipeline/checks/autocorrelation.h"
#include "pipeline/data/input.h"
#include "pipeline/errors/gamma.h"

enum { OPTION_OBSERVABLE = SAMPLE_OPTION_COUNT, OPTION_STAU };

static const Program program = {
    .name = "worm-tau",
    .summary = "Means, errors and integrated autocorrelation times, by Wolff's Gamma method.",
    .usage = "INPUT... [--observable NAME] [--stau S]",
    .description = SAMPLE_HELP
    "tau_int is 1/2 plus the sum of the autocorrelation function over the window. Times count "
    "rows for tables, and sweeps for run files.\n\n"
    "Trust a row only if its status is ok; a warning says what to do.",
    .example = "worm-tau plaquette.txt --skip 100\n"
               "worm-tau run.h5 --observable energy",
    .options =
        {SAMPLE_OPTIONS,
         [OPTION_OBSERVABLE] = {"observable", "NAME",
                                "only this one: a run's observable, such as energy; a "
                                "column's name for a table, or its number if there is no header",
                                TEXT},
         [OPTION_STAU] = {"stau", "S", "Wolff's S; a larger one widens the window (default 1.5)",
                          REAL(0.1, 100, GAMMA_DEFAULT_STAU)}},
};

static Outcome analyse(const Ensemble *ensemble, const void *request, Table *table)
{
    const Arguments *arguments = request;
    const double stau = arguments->values[OPTION_STAU].real;
    SCOPED(dataset_free) Dataset dataset = dataset_create(ensemble);
    SCOPED(autocorrelations_free) Autocorrelations all = {0};
    TRY(autocorrelations_measure(&dataset, arguments->values[OPTION_OBSERVABLE].text, stau, &all));
    ensemble_describe(ensemble, table);
    table_note(table, "Gamma method: S=%s", real_text(stau).text);
    if (ensemble_plan(ensemble) != NULL)
        table_note(table,
                   "time: in sweeps, which hold %.3g measurements on average (measurements=%d)",
                   1 / all.items->spacing, ensemble_plan(ensemble)->measurements);
    else
        table_note(table, "time: in rows");
    table_begin(table, "observable mean error tau_int tau_error window status");
    for (size_t i = 0; i < all.count; i++) {
        table_text(table, all.items[i].name);
        table_quantity(table, &all.items[i].mean);
        table_quantity(table, &all.items[i].tau);
        table_real(table, all.items[i].cutoff);
        table_status(table, all.items[i].mean.status);
    }
    return DONE;
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    return (int)input_analyse(&arguments, ACCEPT_ANY_INPUT, analyse, &arguments);
}
