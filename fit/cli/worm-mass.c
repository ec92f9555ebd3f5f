#include "fit/mass/analysis.h"
#include "pipeline/base/memory.h"
#include "pipeline/checks/data_checks.h"
#include "pipeline/data/input.h"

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

/* Chooses the word at `index` of an option's list, or its only word, and returns that word's index.
 * A word chosen from several also labels the request's rows, in the column `name`. */
static size_t choose(const List *list, size_t index, const char *name, Request *request)
{
    if (list->count <= 1)
        return 0;
    request->labels[request->label_count++] = (Label){name, list->words[index]};
    return index;
}

/* The request for one estimator of the list, and one pair of a correlator and a model. */
static Request parse_request(const Arguments *arguments, size_t estimator, size_t pair)
{
    const OptionValue *values = arguments->values;
    const List *estimators = &values[OPTION_ESTIMATOR].list,
               *correlators = &values[OPTION_CORRELATOR].list, *models = &values[OPTION_MODEL].list;
    Request request = {
        .estimator = ESTIMATOR_NONE,
        .most_windows = (size_t)values[OPTION_WINDOWS].whole,
        .extent = values[OPTION_NT].whole,
        .first_tmin = values[OPTION_TMIN].first,
        .last_tmin = values[OPTION_TMIN].last,
        .tmax = values[OPTION_TMAX].whole,
        .method.is_correlated = arguments_flag(arguments, OPTION_CORRELATED),
        .method.shrinkage = values[OPTION_SHRINK].real,
        .method.ansatz.shape = SHAPE_COSH_CONST,
        .method.ansatz.has_second_state = values[OPTION_STATES].whole == 2,
    };
    if (estimators->count > 0)
        request.estimator =
            (Estimator)estimators->choices[choose(estimators, estimator, "estimator", &request)];
    if (correlators->count > 0)
        request.correlator = correlators->words[choose(correlators, pair, "correlator", &request)];
    if (models->count > 0)
        request.method.ansatz.shape =
            (Shape)models->choices[choose(models, pair, "model", &request)];
    if (request.method.ansatz.has_second_state && !shape_has_one_term(request.method.ansatz.shape))
        arguments_reject(arguments, "--states 2 is for the cosh models, sinh and exp");
    if (arguments_flag(arguments, OPTION_SHRINK) && !request.method.is_correlated)
        arguments_reject(arguments, "--shrink needs --correlated");
    return request;
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    const OptionValue *values = arguments.values;
    const size_t estimators = values[OPTION_ESTIMATOR].list.count,
                 correlators = values[OPTION_CORRELATOR].list.count,
                 models = values[OPTION_MODEL].list.count;
    const size_t pairs = correlators > 1 ? correlators : models + (models == 0),
                 count = pairs * (estimators + (estimators == 0));
    if (models > 1 && models != pairs)
        arguments_reject(&arguments, "--model needs one name, or one for each correlator");
    OWNED Request *requests = memory_allocate(count, sizeof *requests);
    for (size_t i = 0; i < count; i++)
        requests[i] = parse_request(&arguments, i / pairs, i % pairs);
    const Requests all = {requests, count, (size_t)values[OPTION_BIN].whole,
                          (Show)values[OPTION_SHOW].choice, values[OPTION_SAVE].text};
    if (all.show == SHOW_SAMPLES && arguments_flag(&arguments, OPTION_EACH))
        arguments_reject(&arguments, "--show samples is for one ensemble");
    return (int)masses_analyse(&arguments, &all);
}
