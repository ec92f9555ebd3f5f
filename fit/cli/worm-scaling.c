#include "fit/scaling/sizes.h"
#include "pipeline/base/memory.h"
#include "pipeline/checks/data_checks.h"
#include "pipeline/dag/analysis_plan.h"

enum { OPTION_SHOW = SIZES_OPTION_COUNT, OPTION_OMEGA };

typedef enum { SHOW_FIT, SHOW_CROSSINGS, SHOW_COLLAPSE, SHOW_COUNT } Show;

static const Program program = {
    .name = "worm-scaling",
    .summary = "A critical point and its exponent nu, by finite-size scaling.",
    .usage = "RUN.h5... [OPTION...]",
    .description =
        "The runs are a scan in the size L, and in kappa, lambda or mu. At a critical point xi / "
        "nt (xi is the second-moment correlation length), winding2 and binder do not depend on L, "
        "so their curves cross there. Five sizes that "
        "span a factor of four, at five couplings, make a good scan. Replicas are combined, and "
        "any further key that differs starts the rows.\n\n"
        "--show chooses the table:\n"
        "fit: the critical coupling, nu, and the observable's value there. The errors include the "
        "corrections to scaling. Trust a row only if its status is ok.\n"
        "crossings: where each two neighbouring sizes cross, with a statistical error only.\n"
        "collapse: each point with its x = (coupling / critical - 1) L^(1/nu).",
    .example = "worm-scaling results/default/data/xy-critical.*.h5 --observable xi\n"
               "worm-scaling L*.h5 --show crossings",
    .options =
        {
            RUN_OPTIONS,
            [OPTION_BIN] = {"bin", "N",
                            "merge N blocks into a bin (default: enough to be independent)",
                            WHOLE(1, INT32_MAX, BIN_AUTOMATIC)},
            [OPTION_OBSERVABLE] = {"observable", "NAME,...",
                                   "xi, winding2 or binder (default: all that the runs have)",
                                   LIST_OF(size_free_names, SIZE_FREE_COUNT)},
            [OPTION_SHOW] = {"show", "TABLE", "fit (the default), crossings or collapse",
                             CHOICE("fit", "crossings", "collapse")},
            [OPTION_OMEGA] = {"omega", "W",
                              "the leading correction falls as L^-W (default: an average over W "
                              "from 0.5 to 2, by how well each fits)",
                              REAL(0.1, 10, 0)},
        },
};

static void print_fit(const SizeScan *scan, const void *omega, Table *table)
{
    OWNED bool *is_fitted = memory_allocate(scan->count + 1, sizeof *is_fitted);
    sizes_report_left_out(scan, table);
    const Critical critical = critical_fit(scan, *(const double *)omega, is_fitted);
    OWNED char *columns =
        memory_printf("observable %s %s_error nu nu_error value value_error chi2 dof status",
                      scan->coupling->name, scan->coupling->name);
    table_begin(table, columns);
    table_text(table, scan->observable);
    for (size_t result = 0; result < CRITICAL_RESULTS; result++)
        table_quantity(table, &critical.results[result]);
    table_real(table, critical.chi2);
    table_real(table, critical.dof);
    table_status(table, critical.status);
}

static void print_collapse(const SizeScan *scan, const void *omega, Table *table)
{
    OWNED bool *is_fitted = memory_allocate(scan->count + 1, sizeof *is_fitted);
    sizes_report_left_out(scan, table);
    const Critical critical = critical_fit(scan, *(const double *)omega, is_fitted);
    OWNED char *columns = memory_printf("observable %s %s x value error in_fit status",
                                        scan->size->name, scan->coupling->name);
    table_begin(table, columns);
    for (const SizePoint *point = scan->points; point < scan->points + scan->count; point++) {
        table_text(table, scan->observable);
        table_real(table, point->size);
        table_real(table, point->coupling);
        table_real(table, (point->coupling / critical.results[CRITICAL_COUPLING].value - 1) *
                              pow(point->size, 1 / critical.results[CRITICAL_NU].value));
        table_quantity(table, &point->measured);
        table_integer(table, is_fitted[point - scan->points]);
        table_status(table, point->measured.status);
    }
}

int main(int argc, char **argv)
{
    static SizeAnalysis *const analyses[SHOW_COUNT] = {print_fit, crossings_print, print_collapse};
    const Arguments arguments = arguments_parse(&program, argc, argv);
    return (int)sizes_analyse(&arguments, analyses[arguments.values[OPTION_SHOW].choice],
                              &arguments.values[OPTION_OMEGA].real);
}
