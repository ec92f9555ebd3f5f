#include "pipeline/sim/goal.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/number.h"
#include "pipeline/checks/data_checks.h"
#include "pipeline/runfile/runfile.h"
#include "pipeline/sim/machine.h"

/* The last extension under --until runs this many times the forecast sweeps. Aiming exactly would
 * stop only when the error came out low by chance. tests/long/until.bats bounds the bias and the
 * extra work. */
static const double MARGIN = 1.15;

/* A forecast of the sweeps may be far off. So a run that must grow by more than SURE_GROWTH first
 * goes only to the share APPROACH of the forecast, and no stage grows it by more than MOST_GROWTH.
 * These judgements trade more stages against overshoot, which tests/long/until.bats bounds. */
static const double SURE_GROWTH = 1.3, APPROACH = 0.7, MOST_GROWTH = 16;

/* Under --until a run grows by at least STATUS_GROWTH if its result's status is not ok, and by
 * ZERO_GROWTH if the result is within ZERO_ERRORS errors of 0. These judgements trade more
 * extensions against overshoot. */
static const double STATUS_GROWTH = 1.4, ZERO_GROWTH = 4, ZERO_ERRORS = 3;

/* Numbers of worm steps that take seconds, and a quarter of an hour. --until never gives up on a
 * bad status before FEW_STEPS, nor on an error that is forecast to need under MANY_STEPS. */
static const double FEW_STEPS = 1 << 28, MANY_STEPS = 1e11;

/* --until gives up on a bad status, or on the error, only beyond these multiples of the spec's
 * sweeps. They are judgements of how much more work a user would accept. */
static const double STATUS_PATIENCE = 64, ERROR_PATIENCE = 1e4;

/* More blocks than this make a file of many megabytes. */
static const double MANY_BLOCKS = 1 << 15;

bool goal_parse(const char *text, Goal *goal)
{
    OWNED char *copy = memory_printf("%s", text);
    char *error = copy, *slice = strsep(&error, "=");
    const char *name = strsep(&slice, "@");
    double t = -1;
    if (*name == '\0' || strlen(name) >= sizeof goal->name || error == NULL ||
        number_real(error, '.', &goal->error) != NUMBER_OK || goal->error <= 0 || goal->error >= 1)
        return false;
    if (slice != NULL &&
        (number_real(slice, '.', &t) != NUMBER_OK || t < 0 || t > INT32_MAX || t != floor(t)))
        return false;
    snprintf(goal->name, sizeof goal->name, "%s", name);
    goal->slice = (int64_t)t;
    return true;
}

/* Finds the observable of --until in a data set. A histogram is not allowed, since the charges that
 * it has are known only after the run. */
static Outcome find_value(const Goal *goal, const Dataset *dataset, size_t *value)
{
    const char *path = dataset->ensemble->name, *name = goal->name;
    const int64_t t = goal->slice;
    const Observable *observable = dataset_find(dataset, name, ESTIMATOR_NONE);
    if (observable == NULL)
        return dataset_refuse(dataset, name, ESTIMATOR_NONE);
    if (!observable->is_correlator && t >= 0)
        return bad_input("%s: %s is one number, and has no slice %" PRId64, path, name, t);
    if (observable->is_correlator && (t < 0 || t >= (int64_t)observable->length))
        return bad_input("%s: %s is a correlator; name a slice from 0 to %zu, as in %s@0", path,
                         name, observable->length - 1, name);
    *value = observable->offset + (t < 0 ? 0 : (size_t)t);
    return DONE;
}

Outcome goal_check(const Goal *goal, const Plan *plan, const char *path)
{
    Replica run = {.name = path, .results.plan = *plan};
    const Ensemble ensemble = ensemble_of_run(&run);
    SCOPED(dataset_free)
    Dataset empty = {.ensemble = &ensemble, .catalog = observables_catalog(plan, (Bins){0})};
    return find_value(goal, &empty, &(size_t){0});
}

/* The observable of --until as worm-jack would print it, without its samples. */
static Outcome measure(const Goal *goal, const Results *results, const char *path,
                       Quantity *measured)
{
    Replica run = {path, *results};
    const Ensemble ensemble = ensemble_of_run(&run);
    SCOPED(data_free) CheckedData data;
    TRY(data_check(&ensemble, BIN_AUTOMATIC, &data));
    size_t value = 0;
    TRY(find_value(goal, &data.dataset, &value));
    *measured = quantity_detach(data.values.items[value]);
    measured->status = quantity_status(measured);
    return DONE;
}

/* The observable of --until in words, as in "run.h5: chi = 2.031 +- 0.012 (ok) after 20000 sweeps".
 * The caller frees it. */
static char *describe(const Goal *goal, const char *path, const Plan *plan, Quantity measured)
{
    char *text = memory_printf("%s: %s", path, goal->name);
    if (goal->slice >= 0)
        memory_append(&text, "@%" PRId64, goal->slice);
    if (isfinite(measured.error))
        memory_append(&text, " = %.6g +- %.2g", measured.value, measured.error);
    else
        memory_append(&text, " has no error yet");
    memory_append(&text, " (%s) after %" PRId64 " sweeps", status_name(measured.status),
                  plan->sweeps);
    return text;
}

/* Text with the total sweeps, and the CPU time of those still to run. The caller frees it. */
static char *describe_cost(const Plan *plan, double sweeps, Isa isa)
{
    const double seconds = (sweeps - (double)plan->sweeps) *
                           (double)model_sweep_steps(&plan->model) * forecast_step(plan, isa);
    static const struct {
        double seconds;
        const char *name;
    } units[] = {
        {1, "seconds"}, {60, "minutes"}, {3600, "hours"}, {86400, "days"}, {3.156e7, "years"}};
    size_t unit = sizeof units / sizeof *units - 1;
    while (unit > 0 && seconds < 2 * units[unit].seconds)
        unit--;
    char *text = memory_printf("%.2g sweeps", sweeps);
    if (isfinite(seconds))
        memory_append(&text, ", or %.4g more CPU %s", ceil(seconds / units[unit].seconds),
                      units[unit].name);
    return text;
}

/* The factor by which the sweeps must grow to reach the goal, (error / wanted error)^2. For a value
 * that is compatible with 0, this is a lower bound. */
static double shortfall(const Goal *goal, Quantity measured)
{
    const double size = fmax(fabs(measured.value), ZERO_ERRORS * measured.error);
    return size > 0 && measured.error >= 0 ? pow(measured.error / (goal->error * size), 2) : NAN;
}

/* Returns the factor by which --until next lengthens the run, or 0 to give up. Appends the forecast
 * cost, or the reason for giving up, to `text`. */
static double choose_growth(const Goal *goal, const Plan *plan, Quantity measured, double asked,
                            Isa isa, char **text)
{
    const double sweeps = (double)plan->sweeps, factor = shortfall(goal, measured),
                 steps = sweeps * (double)model_sweep_steps(&plan->model);
    const bool is_zero = !(fabs(measured.value) > ZERO_ERRORS * measured.error);
    if (factor > 1) {
        OWNED char *cost = describe_cost(plan, factor * sweeps, isa);
        memory_append(text, "; a relative error of %g takes %s %s", goal->error,
                      is_zero ? "at least" : "about", cost);
    }
    if (is_zero && ZERO_GROWTH * steps < FEW_STEPS)
        return ZERO_GROWTH;
    if (is_zero) {
        memory_append(text, "; it may be zero, which has no relative error");
        return 0;
    }
    if (factor * steps > MANY_STEPS && factor * sweeps > ERROR_PATIENCE * asked) {
        memory_append(text, ", which is out of reach");
        return 0;
    }
    const bool is_hopeless = status_severity(measured.status) == SEVERITY_VALUE ||
                             (factor <= 1 && sweeps > STATUS_PATIENCE * asked);
    if (is_hopeless && (steps > FEW_STEPS || plan->blocks > MANY_BLOCKS)) {
        memory_append(text, "; sweeps alone may never make it ok, and worm-jack says what would");
        return 0;
    }
    const double growth =
        fmin(MARGIN * factor, fmax(SURE_GROWTH, fmin(APPROACH * factor, MOST_GROWTH)));
    return measured.status == STATUS_OK ? growth : fmax(growth, STATUS_GROWTH);
}

Outcome goal_next_stage(const Goal *goal, const char *path, int64_t asked, Isa isa, Stage *stage)
{
    SCOPED(results_free) Results results = {0};
    TRY(runfile_read(path, &results));
    const Plan *plan = &results.plan;
    Quantity measured;
    TRY(measure(goal, &results, path, &measured));
    OWNED char *text = describe(goal, path, plan, measured);
    *stage = (Stage){.sweeps = plan->sweeps};
    if (measured.status == STATUS_OK && measured.error <= goal->error * fabs(measured.value) &&
        measured.value != 0) {
        report("", "%s, which is precise enough", text);
        return DONE;
    }
    const double growth = choose_growth(goal, plan, measured, (double)asked, isa, &text);
    if (growth == 0)
        return failure("%s. The run is kept; to go on, raise its sweeps", text);
    report("", "%s", text);
    /* Restarting with longer blocks discards the work so far, so it needs a large `growth`. */
    stage->sweeps = (int64_t)ceil(growth * (double)plan->sweeps);
    stage->is_afresh = growth >= ZERO_GROWTH &&
                       plan->blocks * fmax(growth, shortfall(goal, measured)) > MANY_BLOCKS;
    return DONE;
}
