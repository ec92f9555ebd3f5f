#include <math.h>
#include <string.h>

#include "fit/mass/request.h"
#include "fit/mass/tables.h"
#include "pipeline/base/memory.h"
#include "pipeline/checks/agreement.h"
#include "pipeline/data/input.h"
#include "pipeline/errors/export.h"

enum {
    OPTION_BIN = SAMPLE_OPTION_COUNT,
    OPTION_NT,
    OPTION_CORRELATOR,
    OPTION_ESTIMATOR,
    OPTION_MODEL,
    OPTION_STATES,
    OPTION_TMIN,
    OPTION_TMAX,
    OPTION_CORRELATED,
    OPTION_SHRINK,
    OPTION_WINDOWS,
    OPTION_SHOW,
    OPTION_SAVE,
};

typedef enum { SHOW_SCAN, SHOW_AVERAGE, SHOW_EFFECTIVE, SHOW_CURVE, SHOW_SAMPLES, SHOW_COUNT } Show;

static const char *const show_names[SHOW_COUNT] = {"scan", "average", "effective", "curve",
                                                   "samples"};

/* The tables that --save writes. */
static Printer *const printers[SHOW_SAMPLES] = {tables_print_windows, tables_print_average,
                                                tables_print_effective, tables_print_curve};

static const Program program = {
    .name = "worm-mass",
    .summary = "Masses from fits to a correlator, with jackknife errors.",
    .usage = "INPUT... [OPTION...]",
    .description = SAMPLE_HELP
    "\n\nA fit uses a window of time slices, from tmin to tmax. Trust a mass only if its status is "
    "ok. No starting values are needed. The cosh models, and sinh for an antiperiodic correlator, "
    "fold it and fit tmin to nt/2. exp has no backward part, and fits tmin to the last slice. "
    "exp2+const fits tmin to nt - tmin, with a forward mass and a backward mass2. damped+const is "
    "for a correlator that oscillates, and adds its wavenumber.\n\n"
    "With a list of estimators, correlators or models, a first column tells the fits apart. The "
    "nth model fits the nth correlator.\n\n"
    "--show chooses the table:\n"
    "scan: a fit for each tmin. Its status is ok, or says why the mass cannot be trusted.\n"
    "average: one mass from the scan by Akaike weights, with statistical_error and "
    "window_error, and the best window.\n"
    "effective: the model's effective mass at each t.\n"
    "curve: the data at each t, with the best window's fit and residual.\n"
    "samples: the averages, and then their jackknife samples, for --resampled jackknife.",
    .example = "worm-mass run.h5 --correlator charged --model exp2+const --show average\n"
               "worm-mass pion.txt --model cosh --correlated --show average\n"
               "worm-mass cfg*.txt --time 1 --value 2 --model exp",
    .options =
        {
            SAMPLE_OPTIONS,
            [OPTION_BIN] = {"bin", "N", BIN_HELP, WHOLE(1, INT32_MAX, BIN_AUTOMATIC)},
            [OPTION_NT] = {"nt", "N", "the extent, if a table is folded or holds only a part of it",
                           WHOLE(1, INT32_MAX, REQUEST_AUTOMATIC)},
            [OPTION_CORRELATOR] = {"correlator", "NAME,...",
                                   "radial (the default), charged, angular, or another of a run's "
                                   "correlators as worm-jack names it",
                                   LIST},
            [OPTION_ESTIMATOR] = {"estimator", "NAME,...", "improved (the default) or naive",
                                  LIST_OF(estimator_names, ESTIMATOR_NONE)},
            [OPTION_MODEL] = {"model", "NAME,...",
                              "cosh+const (the default), cosh, sinh, exp, exp2+const, tied+const "
                              "or damped+const",
                              LIST_OF(shape_names, SHAPE_COUNT)},
            [OPTION_STATES] = {"states", "N", "of cosh, sinh or exp: 1 (the default) or 2",
                               WHOLE(1, 2, 1)},
            [OPTION_TMIN] = {"tmin", "A[:B]",
                             "start the window at A, or at each of A to B (default: every usable "
                             "one from 1 on)",
                             RANGE("a slice", 0, REQUEST_AUTOMATIC)},
            [OPTION_TMAX] = {"tmax", "B", "end every window at B",
                             WHOLE(1, INT32_MAX, REQUEST_AUTOMATIC)},
            [OPTION_CORRELATED] = {"correlated", NULL,
                                   "fit with the inverse covariance of the slices", FLAG},
            [OPTION_SHRINK] = {"shrink", "X",
                               "with --correlated, multiply the correlations between slices by 1 - "
                               "X, to mend a noisy or singular covariance (default 0)",
                               REAL(0, 1, 0)},
            [OPTION_WINDOWS] =
                {"windows", "N",
                 "fit at most N windows: every early tmin, and fewer of the later ones",
                 WHOLE(2, INT32_MAX, 0)},
            [OPTION_SHOW] = {"show", "TABLE",
                             "scan (the default), average, effective, curve or samples",
                             CHOICE_OF(show_names, SHOW_COUNT)},
            [OPTION_SAVE] =
                {"save", "STEM",
                 "also write the first four tables, from the same fits, to STEM-scan.tsv and so on",
                 TEXT},
        },
};

/* What is asked for: each estimator with each pair of a correlator and a model. */
typedef struct {
    const Arguments *arguments;
    List estimators, correlators, models;
    size_t pairs, count;
    size_t bin;
    Show show;
    bool with_wavenumber;
    Table *saved; /* the four tables that --save writes, or NULL */
    Agreement *agreement;
} Requests;

/* The word at `index` of an option's list, or NULL if the list is empty. If the list has several
 * words and a table is given, the word also becomes a leading cell of the table's next rows. */
static const char *choose(const List *list, size_t index, const char *name, Table *table)
{
    if (list->count > 1 && table != NULL)
        table_lead(table, name, list->words[index]);
    return list->count > 0 ? list->words[index % list->count] : NULL;
}

static Request parse_request(const Requests *all, size_t index, Table *table)
{
    const Arguments *arguments = all->arguments;
    const OptionValue *values = arguments->values;
    const size_t pair = index % all->pairs;
    const char *estimator = choose(&all->estimators, index / all->pairs, "estimator", table);
    const char *correlator = choose(&all->correlators, pair, "correlator", table);
    const char *model = choose(&all->models, pair, "model", table);
    const Request request = {
        .correlator = correlator,
        .estimator = estimator != NULL ? (Estimator)all->estimators.choices[index / all->pairs]
                                       : ESTIMATOR_NONE,
        .most_windows = (size_t)values[OPTION_WINDOWS].whole,
        .extent = values[OPTION_NT].whole,
        .first_tmin = values[OPTION_TMIN].first,
        .last_tmin = values[OPTION_TMIN].last,
        .tmax = values[OPTION_TMAX].whole,
        .method.is_correlated = arguments_flag(arguments, OPTION_CORRELATED),
        .method.shrinkage = values[OPTION_SHRINK].real,
        .method.ansatz.shape =
            model != NULL ? (Shape)all->models.choices[pair % all->models.count] : SHAPE_COSH_CONST,
        .method.ansatz.has_second_state = values[OPTION_STATES].whole == 2,
    };
    if (request.method.ansatz.has_second_state && !shape_has_one_term(request.method.ansatz.shape))
        arguments_reject(arguments, "--states 2 is for the cosh models, sinh and exp");
    if (arguments_flag(arguments, OPTION_SHRINK) && !request.method.is_correlated)
        arguments_reject(arguments, "--shrink needs --correlated");
    return request;
}

static const char *const result_names[RESULT_COUNT] = {"mass", "mass2", "wavenumber", "amplitude",
                                                       "constant"};

/* Adds a fit's averages to the samples. With several fits, names end as in mass_radial. */
static void add_samples(const Fitted *fitted, const Lead *lead, Export *export)
{
    const Quantity *results = fitted->windows->average.results;
    for (FitResult result = 0; result < RESULT_COUNT; result++) {
        OWNED char *name = memory_printf("%s\t%s", result_names[result], lead->cells);
        name[strlen(name) - 1] = '\0';
        if (result == RESULT_MASS || !isnan(results[result].value))
            export_add(export, name, &results[result]);
    }
}

/* Adds a fit's masses and wavenumber to the agreement. Where a model does not fit, its mass depends
 * on the weights of the slices, and so may rightly differ between estimators. */
static void add_rates(Agreement *agreement, const Request *request, const Fit *fit,
                      const char *where)
{
    const Severity severity = status_severity(fit->status);
    for (FitResult result = 0; result <= RESULT_WAVENUMBER; result++) {
        OWNED char *name = memory_printf("%s_%s", result_names[result], request->correlator),
                   *place =
                       memory_printf("for %s %s", shape_names[request->method.ansatz.shape], where);
        agreement_add(
            agreement, name, place,
            &(Estimate){estimator_names[request->observable->estimator], fit->results[result],
                        .only_if_ok = severity == SEVERITY_MISFIT || severity == SEVERITY_MODEL},
            1);
    }
}

/* Adds to the agreement the numbers of one table. */
static void add_estimates(Agreement *agreement, const Request *request, const Fitted *fitted,
                          Show show)
{
    const Correlator *correlator = fitted->correlator;
    const Shape shape = request->method.ansatz.shape;
    if (show == SHOW_AVERAGE || show == SHOW_SAMPLES)
        add_rates(agreement, request, &fitted->windows->average, "on average");
    for (size_t i = 0; show == SHOW_SCAN && i < fitted->windows->count; i++) {
        const Fit *fit = &fitted->windows->fits[i];
        OWNED char *where =
            memory_printf("from t = %zu to %zu", fit->window.tmin, fit->window.tmax);
        add_rates(agreement, request, fit, where);
    }
    for (size_t t = correlator->first;
         show == SHOW_EFFECTIVE && t < effective_end(correlator, shape); t++) {
        SCOPED(fit_free) Fit fit = effective_fit(correlator, shape, t);
        OWNED char *where = memory_printf("at t = %zu", t);
        add_rates(agreement, request, &fit, where);
    }
    for (size_t t = correlator->first; show == SHOW_CURVE && t <= correlator->last; t++) {
        Estimate slice = {estimator_names[request->observable->estimator],
                          .quantity = correlator->slices.items[t]};
        quantity_mark(&slice.quantity, correlator->is_usable[t] ? STATUS_OK : STATUS_RARE);
        OWNED char *where =
            memory_printf("at t = %zu%s", t, correlator->is_folded ? ", folded" : "");
        agreement_add(agreement, request->correlator, where, &slice, 1);
    }
}

static Outcome fit_one(const Requests *all, const Request *request, const CheckedData *data,
                       Table *table, Export *export)
{
    SCOPED(correlator_free) Correlator correlator = request_correlator(request, data);
    SCOPED(windows_free) Windows windows = {0};
    Outcome outcome = DONE;
    if (all->show != SHOW_EFFECTIVE || all->saved != NULL) {
        WindowRange range;
        TRY(request_range(request, &data->dataset, &correlator, &range));
        windows = windows_fit(&correlator, &request->method, &range);
        outcome =
            request_review(request, data, &(Scan){&correlator, &request->method, &range, &windows});
    }
    const Fitted fitted = {&correlator, &request->method, &windows, all->with_wavenumber};
    request_describe(request, table);
    for (Show show = 0; all->saved != NULL && show < SHOW_SAMPLES; show++) {
        table_copy_head(&all->saved[show], table);
        printers[show](&all->saved[show], &fitted);
    }
    for (Show show = 0; request->correlator != NULL && show < SHOW_COUNT; show++)
        if (show == all->show || (all->saved != NULL && show < SHOW_SAMPLES))
            add_estimates(all->agreement, request, &fitted, show);
    if (all->show == SHOW_SAMPLES)
        add_samples(&fitted, &table->lead, export);
    else
        printers[all->show](table, &fitted);
    return outcome;
}

static Outcome analyse(const Ensemble *ensemble, const void *requests, Table *table)
{
    const Requests *all = requests;
    SCOPED(data_free) CheckedData data;
    TRY(data_check(ensemble, all->bin, &data));
    OWNED Request *resolved = memory_allocate(all->count, sizeof *resolved);
    for (size_t i = 0; i < all->count; i++) {
        resolved[i] = parse_request(all, i, NULL);
        TRY(request_resolve(&resolved[i], &data.dataset));
    }
    data_warn(&data);
    if (ensemble_plan(ensemble) != NULL)
        agreement_begin(all->agreement, &data.dataset);
    dataset_describe(&data.dataset, data.bin, table);
    const Lead point = table->lead;
    SCOPED(export_free) Export export = {0};
    Outcome worst = DONE;
    for (size_t i = 0; i < all->count; i++) {
        table->lead = point;
        parse_request(all, i, table);
        worst = outcome_worse(worst, fit_one(all, &resolved[i], &data, table, &export));
    }
    return all->show == SHOW_SAMPLES && worst == DONE ? export_print(&export, ensemble->name, table)
                                                      : worst;
}

static Outcome analyse_and_save(Requests all, const char *stem)
{
    Table saved[SHOW_SAMPLES];
    for (Show show = 0; show < SHOW_SAMPLES; show++) {
        OWNED char *path = memory_printf("%s-%s.tsv", stem, show_names[show]);
        saved[show] = table_create_file(program.name, path);
    }
    all.saved = saved;
    Outcome outcome = input_analyse(all.arguments, ACCEPT_ANY_INPUT, analyse, &all);
    for (Show show = 0; show < SHOW_SAMPLES; show++)
        outcome = outcome_worse(outcome, table_end(&saved[show]));
    return outcome;
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    SCOPED(agreement_end) Agreement agreement = {0};
    Requests all = {&arguments,
                    arguments.values[OPTION_ESTIMATOR].list,
                    arguments.values[OPTION_CORRELATOR].list,
                    arguments.values[OPTION_MODEL].list,
                    .bin = (size_t)arguments.values[OPTION_BIN].whole,
                    .show = (Show)arguments.values[OPTION_SHOW].choice,
                    .agreement = &agreement};
    all.pairs = all.correlators.count > 1 ? all.correlators.count
                                          : all.models.count + (all.models.count == 0);
    all.count = all.pairs * (all.estimators.count + (all.estimators.count == 0));
    if (all.models.count > 1 && all.models.count != all.pairs)
        arguments_reject(&arguments, "--model needs one name, or one for each correlator");
    for (size_t i = 0; i < all.count; i++)
        all.with_wavenumber |=
            parse_request(&all, i, NULL).method.ansatz.shape == SHAPE_DAMPED_CONST;
    if (all.show == SHOW_SAMPLES && arguments_flag(&arguments, OPTION_EACH))
        arguments_reject(&arguments, "--show samples is for one ensemble");
    const char *stem = arguments.values[OPTION_SAVE].text;
    return (int)(stem != NULL ? analyse_and_save(all, stem)
                              : input_analyse(&arguments, ACCEPT_ANY_INPUT, analyse, &all));
}
