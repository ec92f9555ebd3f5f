#include <ctype.h>
#include <stdlib.h>

#include "fit/request.h"
#include "fit/tables.h"
#include "pipeline/base/table.h"
#include "pipeline/stats/health.h"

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
    OPTION_SHOW,
};

typedef enum { SHOW_SCAN, SHOW_AVERAGE, SHOW_EFFECTIVE, SHOW_CURVE, SHOW_COUNT } Show;

static const char *const show_names[SHOW_COUNT] = {"scan", "average", "effective", "curve"};

static const Program program = {
    .name = "worm-mass",
    .summary = "Masses from fits to a correlator, with jackknife errors.",
    .usage = "INPUT... [OPTION...]",
    .description =
        "INPUT is a run file, or a text table with one sample to a row and one time slice to a "
        "column; - is standard input. Several inputs are replicas of one ensemble. No starting "
        "values are needed. The cosh models fold the correlator and fit tmin to nt/2. exp2+const "
        "fits tmin to nt - tmin, with a forward mass and a backward mass2.\n\n"
        "--show chooses the table:\n"
        "scan: a fit for each tmin. Its status is ok, or says why the mass cannot be trusted.\n"
        "average: one mass from the scan by Akaike weights, with statistical_error and "
        "window_error, and the best window.\n"
        "effective: the model's effective mass at each t.\n"
        "curve: the data at each t, with the best window's fit and residual.",
    .example = "worm-mass run.h5 --correlator charged --model exp2+const\n"
               "worm-mass pion.txt --model cosh --correlated --show average",
    .options =
        {
            SAMPLE_OPTIONS,
            [OPTION_BIN] = BIN_OPTION,
            [OPTION_NT] = {"nt", "N", "the extent; a table of N/2 + 1 columns is folded", 0},
            [OPTION_CORRELATOR] = {"correlator", "NAME",
                                   "a run's correlator, as worm-jack names it (default radial)", 0},
            [OPTION_ESTIMATOR] = {"estimator", "NAME", "improved (the default) or naive", 0},
            [OPTION_MODEL] = {"model", "NAME", "cosh+const (the default), cosh or exp2+const", 0},
            [OPTION_STATES] = {"states", "N", "of a cosh model: 1 (the default) or 2", 0},
            [OPTION_TMIN] = {"tmin", "A[:B]",
                             "start the window at A, or at each of A to B (default: every usable "
                             "one from 1 on)",
                             0},
            [OPTION_TMAX] = {"tmax", "B", "end every window at B", 0},
            [OPTION_CORRELATED] = {"correlated", NULL, "weigh with the slices' covariance", 0},
            [OPTION_SHRINK] = {"shrink", "X",
                               "with --correlated, multiply the correlations between slices by 1 - "
                               "X, to mend a noisy or singular covariance (default 0)",
                               0},
            [OPTION_SHOW] = {"show", "TABLE", "scan (the default), average, effective or curve", 0},
        },
};

static void parse_tmin(const Arguments *arguments, Request *request)
{
    const char *text = arguments->values[OPTION_TMIN];
    request->first_tmin = request->last_tmin = REQUEST_AUTOMATIC;
    if (text == NULL)
        return;
    char *end = NULL;
    request->first_tmin = request->last_tmin = strtoll(text, &end, 10);
    if (*end == ':' && isdigit((unsigned char)end[1]))
        request->last_tmin = strtoll(end + 1, &end, 10);
    if (!isdigit((unsigned char)*text) || *end != '\0' || request->last_tmin < request->first_tmin)
        arguments_reject(arguments, "--tmin needs a slice, or a range such as 4:12, not \"%s\"",
                         text);
}

static Request parse_request(const Arguments *arguments)
{
    Request request = {
        .correlator = arguments->values[OPTION_CORRELATOR],
        .estimator = (Estimator)arguments_choice(arguments, OPTION_ESTIMATOR, estimator_names,
                                                 ESTIMATOR_CLOSED, ESTIMATOR_CLOSED),
        .bin = (size_t)arguments_integer(arguments, OPTION_BIN, 1, INT32_MAX, 1),
        .extent = arguments_integer(arguments, OPTION_NT, 1, INT32_MAX, REQUEST_AUTOMATIC),
        .tmax = arguments_integer(arguments, OPTION_TMAX, 1, INT32_MAX, REQUEST_AUTOMATIC),
        .method.is_correlated = arguments_flag(arguments, OPTION_CORRELATED),
        .method.shrinkage = arguments_real(arguments, OPTION_SHRINK, 0, 1, 0),
        .method.ansatz.shape = (Shape)arguments_choice(arguments, OPTION_MODEL, shape_names,
                                                       SHAPE_COUNT, SHAPE_COSH_CONST),
        .method.ansatz.has_second_state = arguments_integer(arguments, OPTION_STATES, 1, 2, 1) == 2,
    };
    parse_tmin(arguments, &request);
    if (request.method.ansatz.has_second_state && !ansatz_is_even(&request.method.ansatz))
        arguments_reject(arguments, "--states 2 is for the cosh models");
    if (arguments_flag(arguments, OPTION_SHRINK) && !request.method.is_correlated)
        arguments_reject(arguments, "--shrink needs --correlated");
    return request;
}

static Outcome print_fits(const Request *request, const Dataset *dataset,
                          const Correlator *correlator, Show show)
{
    WindowRange range;
    Outcome outcome = request_range(request, dataset, correlator, &range);
    if (outcome != DONE)
        return outcome;
    Windows windows = windows_fit(correlator, &request->method, &range);
    outcome = request_review(dataset, correlator, &request->method, &windows);
    table_title(program.name);
    request_describe(request, dataset, correlator);
    if (show == SHOW_SCAN)
        tables_print_windows(&windows);
    else if (show == SHOW_AVERAGE)
        tables_print_average(&windows);
    else
        tables_print_curve(correlator, &request->method, &windows.fits[windows.best].window);
    windows_free(&windows);
    return table_end() == DONE ? outcome : FAILED;
}

static Outcome print_effective(const Request *request, const Dataset *dataset,
                               const Correlator *correlator)
{
    table_title(program.name);
    request_describe(request, dataset, correlator);
    tables_print_effective(correlator, request->method.ansatz.shape);
    return table_end();
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    const Request request = parse_request(&arguments);
    const Show show =
        (Show)arguments_choice(&arguments, OPTION_SHOW, show_names, SHOW_COUNT, SHOW_SCAN);
    Ensemble ensemble;
    Outcome outcome = ensemble_read(&ensemble, &arguments);
    if (outcome != DONE)
        return (int)outcome;
    Dataset dataset = dataset_create(&ensemble);
    Correlator correlator;
    outcome = request_correlator(&request, &dataset, &correlator);
    if (outcome == DONE) {
        health_warn(&dataset, request.bin);
        outcome = show == SHOW_EFFECTIVE ? print_effective(&request, &dataset, &correlator)
                                         : print_fits(&request, &dataset, &correlator, show);
        correlator_free(&correlator);
    }
    dataset_free(&dataset);
    ensemble_free(&ensemble);
    return (int)outcome;
}
