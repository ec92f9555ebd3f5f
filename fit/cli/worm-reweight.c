#include "fit/condensate/curves.h"
#include "pipeline/base/memory.h"
#include "pipeline/checks/data_checks.h"
#include "pipeline/data/input.h"
#include "pipeline/reweight/source.h"

enum {
    OPTION_SOURCE = SCAN_OPTION_COUNT,
    OPTION_MU,
    OPTION_SHOW,
    OPTION_MODEL,
    OPTION_TMIN,
    OPTION_STRAIGHTEN,
    OPTION_SAVE,
    OPTION_PLAIN
};

static const Program program = {
    .name = "worm-reweight",
    .summary = "Observables between the sources, or the values of mu, that were simulated.",
    .usage = "RUN.h5... --source FROM:TO:POINTS | --mu FROM:TO:POINTS",
    .description =
        "Joins runs by multi-histogram reweighting, with jackknife errors. They may differ in the "
        "coupling that is reweighted, and in seed, algorithm and statistics. "
        "--source gives the condensate and the susceptibility, from runs with source > 0 and sum_q "
        "= no. At strong sources the column slope estimates the susceptibility with far less "
        "noise, from the rise of the condensate between nearby sources. "
        "--mu gives the density, and the condensate from the correlator's minimum and fits, from "
        "runs without a source.\n\n"
        "The status of a row is ok, or says why not. Rows with too_short, runs_disagree or "
        "not_thermalised "
        "may be wrong. Rows with no_overlap, too_few_monomers or not_converged "
        "have no values: add a run nearby, or more sweeps. With --mu each quantity has a status of "
        "its own too, as in worm-cond.",
    .example = "worm-reweight weak.h5 middle.h5 strong.h5 --source 1e-4:1e-2:41\nworm-reweight "
               "charge*.h5 --mu 0.8:0.9:101",
    .options =
        {
            SCAN_OPTIONS,
            [OPTION_SOURCE] =
                {"source", "FROM:TO:POINTS",
                 "the sources to reweight to, evenly spaced in the logarithm; or one source",
                 GRID(GRID_LOGARITHMIC)},
            [OPTION_MU] = {"mu", "FROM:TO:POINTS",
                           "the values of mu to reweight to, evenly spaced; or one",
                           GRID(GRID_EVEN)},
            [OPTION_SHOW] =
                {"show", "TABLE",
                 "with --mu: condensate (the default), only the density, or the charged correlator",
                 CHOICE("condensate", "density", "correlator")},
            [OPTION_MODEL] = {"model", "MODEL",
                              "with --mu, for fit_charged: exp2+const (the default), or "
                              "tied+const, the paper's form with one amplitude",
                              CHOICE_OF(shape_names + SHAPE_EXP2_CONST, 2)},
            [OPTION_TMIN] = {"tmin", "T",
                             "with --mu, the first slice of the fits (default: nt / 8, at most 8)",
                             WHOLE(1, MODEL_MAX_EXTENT, 0)},
            [OPTION_STRAIGHTEN] =
                {"straighten", "T",
                 "with --mu, take each sector's correlator for one exponential from T to nt - T, "
                 "which it tests; far less noisy at a low temperature",
                 WHOLE(1, MODEL_MAX_EXTENT, 0)},
            [OPTION_SAVE] = {"save", "STEM",
                             "with --mu, also write the table of worm-levels to STEM-levels.tsv, "
                             "without solving again",
                             TEXT, .is_newer = true},
            [OPTION_PLAIN] =
                {"plain", "FROM:TO:POINTS",
                 "with --save, also write STEM-plain.tsv: these values of mu without --straighten",
                 GRID(GRID_EVEN), .is_newer = true},
        },
};

static void print_points(const Ensemble *ensemble, const double *sources, const Quantities *values,
                         Table *table)
{
    table_begin(table,
                "source condensate condensate_error susceptibility susceptibility_error status "
                "slope slope_error");
    const size_t count = values->count / REWEIGHT_QUANTITIES;
    size_t uncovered = 0;
    for (size_t i = 0; i < count; i++) {
        const Quantity *point = values->items + i * REWEIGHT_QUANTITIES;
        table_real(table, sources[i]);
        table_quantity(table, &point[REWEIGHT_CONDENSATE]);
        table_quantity(table, &point[REWEIGHT_SUSCEPTIBILITY]);
        table_status(table, point->status);
        table_quantity(table, &point[REWEIGHT_SLOPE]);
        uncovered += status_severity(point->status) == SEVERITY_NO_NUMBER;
    }
    if (uncovered > 0)
        warning("%s: the runs do not cover %zu of the %zu sources; see the status column",
                ensemble->name, uncovered, count);
}

static void print_reweighted(const Ensemble *ensemble, const Counts *runs, const Grid *sources,
                             Table *table)
{
    OWNED double *points = memory_allocate(sources->points, sizeof *points);
    for (size_t i = 0; i < sources->points; i++)
        points[i] = grid_point(sources, i);
    SCOPED(quantities_free)
    Quantities values = reweight(runs, ensemble->count, points, sources->points);

    ensemble_describe(ensemble, table);
    for (const Counts *run = runs; run < runs + ensemble->count; run++)
        table_note(table,
                   "histogram: source=%s algorithm=%s mean_pairs=%.4g independent_samples=%.3g",
                   real_text(run->plan.model.source).text, algorithm_names[run->plan.algorithm],
                   run->mean, run->samples);
    print_points(ensemble, points, &values, table);
}

static Outcome analyse(const Ensemble *ensemble, const void *sources, Table *table)
{
    OWNED Counts *runs = memory_allocate(ensemble->count, sizeof *runs);
    Outcome outcome = DONE;
    for (size_t i = 0; i < ensemble->count && outcome == DONE; i++)
        outcome = counts_prepare(ensemble->replicas[i].name, &ensemble->replicas[i].results,
                                 BY_PAIRS, 1, &runs[i]);
    for (size_t i = 0, bin = 0; i < ensemble->count && outcome == DONE; i++)
        runs[i].status = data_check_run(&ensemble->replicas[i], &bin);
    if (outcome == DONE)
        print_reweighted(ensemble, runs, sources, table);
    for (size_t i = 0; i < ensemble->count; i++)
        counts_free(&runs[i]);
    return outcome;
}

static Outcome reweight_in_mu(const Arguments *arguments, Curves curves)
{
    const char *stem = arguments->values[OPTION_SAVE].text;
    if (stem == NULL)
        return input_analyse(arguments, ACCEPT_ANY_MU, curves_print, &curves);
    OWNED char *levels_path = memory_printf("%s-levels.tsv", stem),
               *plain_path = memory_printf("%s-plain.tsv", stem);
    Table levels = table_create_file(program.name, levels_path),
          plain = table_create_file(program.name, plain_path);
    curves.levels = &levels;
    curves.plain = curves.plain_mus.points > 0 ? &plain : NULL;
    const Outcome outcome = input_analyse(arguments, ACCEPT_ANY_MU, curves_print, &curves);
    return outcome_worse(outcome, outcome_worse(table_end(&levels), table_end(&plain)));
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    const OptionValue *values = arguments.values;
    const Grid sources = values[OPTION_SOURCE].grid;
    const Curves curves = {values[OPTION_MU].grid,
                           (CurvesKind)values[OPTION_SHOW].choice,
                           (Shape)(SHAPE_EXP2_CONST + values[OPTION_MODEL].choice),
                           (size_t)values[OPTION_TMIN].whole,
                           values[OPTION_STRAIGHTEN].whole,
                           .plain_mus = values[OPTION_PLAIN].grid};
    if ((sources.points == 0) == (curves.mus.points == 0))
        arguments_reject(&arguments,
                         "needs --source FROM:TO:POINTS or --mu FROM:TO:POINTS, and not both");
    if (curves.plain_mus.points > 0 && !arguments_flag(&arguments, OPTION_SAVE))
        arguments_reject(&arguments, "--plain needs --save");
    if (curves.mus.points > 0)
        return (int)reweight_in_mu(&arguments, curves);
    for (size_t option = OPTION_SHOW; option <= OPTION_SAVE; option++)
        if (arguments_flag(&arguments, option))
            arguments_reject(&arguments, "--%s needs --mu", program.options[option].name);
    return (int)input_analyse(&arguments, ACCEPT_ANY_SOURCE, analyse, &sources);
}
