
#include "pipeline/base/grid.h"
#include "pipeline/base/memory.h"
#include "pipeline/reweight/reweight.h"
#include "pipeline/stats/health.h"
#include "pipeline/stats/input.h"

enum { OPTION_SOURCE = SCAN_OPTION_COUNT };

static const Program program = {
    .name = "worm-reweight",
    .summary = "The condensate and the susceptibility between the sources that were simulated.",
    .usage = "RUN.h5... --source FROM:TO:POINTS",
    .description =
        "Combines the runs' histograms of the monomer number by multi-histogram reweighting, with "
        "jackknife errors. The runs may differ in source, seed, algorithm and statistics. Each "
        "needs source > 0 and sum_q = no.\n\n"
        "The status of a row is ok, or says why not. Rows with too_short, runs_disagree or "
        "not_thermalised "
        "may be wrong. Rows with no_overlap, too_few_monomers or not_converged "
        "have no values: add a run near that source, or more sweeps.",
    .example = "worm-reweight weak.h5 middle.h5 strong.h5 --source 1e-4:1e-2:41",
    .options =
        {SCAN_OPTIONS, [OPTION_SOURCE] =
                           {"source", "FROM:TO:POINTS",
                            "the sources to reweight to, evenly spaced in the logarithm; or one "
                            "source",
                            0}},
};

static void print_points(const Ensemble *ensemble, const ReweightPoint *points, size_t count,
                         Table *table)
{
    table_begin(table,
                "source condensate condensate_error susceptibility susceptibility_error status");
    size_t uncovered = 0;
    for (const ReweightPoint *point = points; point < points + count; point++) {
        table_real(table, point->source);
        for (size_t quantity = 0; quantity < REWEIGHT_QUANTITIES; quantity++) {
            table_real(table, point->value[quantity]);
            table_real(table, point->error[quantity]);
        }
        table_text(table, status_name(point->status));
        uncovered += point->status >= STATUS_TOO_FEW_MONOMERS;
    }
    if (uncovered > 0)
        warning("%s: the runs do not cover %zu of the %zu sources; see the status column",
                ensemble->name, uncovered, count);
}

static void print_reweighted(const Ensemble *ensemble, const MonomerRun *runs, const Grid *sources,
                             Table *table)
{
    OWNED ReweightPoint *points = memory_allocate(sources->points, sizeof *points);
    for (size_t i = 0; i < sources->points; i++)
        points[i].source = grid_point(sources, i);
    reweight(runs, ensemble->count, points, sources->points);

    ensemble_describe(ensemble, table);
    for (const MonomerRun *run = runs; run < runs + ensemble->count; run++)
        table_note(table,
                   "histogram: source=%s algorithm=%s mean_pairs=%.4g independent_samples=%.3g",
                   real_text(run->plan.model.source).text, algorithm_names[run->plan.algorithm],
                   run->mean, run->samples);
    print_points(ensemble, points, sources->points, table);
}

/* The histograms' own errors allow for correlated blocks, but cannot see a drift. */
static Status examine(Replica *run)
{
    const Ensemble alone = {
        .name = (char *)run->name, .is_runs = true, .count = 1, .replicas = run};
    SCOPED(dataset_free) Dataset dataset = dataset_create(&alone);
    SCOPED(health_free) Health health = health_examine(&dataset, BIN_AUTOMATIC);
    if (health_of(&health, dataset_find(&dataset, "r2", ESTIMATOR_CLOSED)) !=
        STATUS_NOT_THERMALISED)
        return STATUS_OK;
    warning("%s: not thermalised, as worm-jack tells; run with a larger thermalize", run->name);
    return STATUS_NOT_THERMALISED;
}

static Outcome analyse(const Ensemble *ensemble, const void *sources, Table *table)
{
    OWNED MonomerRun *runs = memory_allocate(ensemble->count, sizeof *runs);
    Outcome outcome = DONE;
    for (size_t i = 0; i < ensemble->count && outcome == DONE; i++)
        outcome =
            monomers_prepare(ensemble->replicas[i].name, &ensemble->replicas[i].results, &runs[i]);
    for (size_t i = 0; i < ensemble->count && outcome == DONE; i++)
        runs[i].status = examine(&ensemble->replicas[i]);
    if (outcome == DONE)
        print_reweighted(ensemble, runs, sources, table);
    for (size_t i = 0; i < ensemble->count; i++)
        monomers_free(&runs[i]);
    return outcome;
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    const Grid sources = grid_option(&arguments, OPTION_SOURCE);
    if (sources.points == 0)
        arguments_reject(&arguments, "needs --source FROM:TO:POINTS");
    return (int)input_analyse(&arguments, ACCEPT_ANY_SOURCE, analyse, &sources);
}
