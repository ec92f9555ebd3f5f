#include "pipeline/sim/goal.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/number.h"
#include "pipeline/checks/verdict.h"
#include "pipeline/runfile/runfile.h"
#include "pipeline/sim/forecast.h"

/* The last stage aims past the forecast. One that aimed at it would end just when the error came
 * out low by chance, and so flatter it. */
static const double MARGIN = 1.15;

/* A forecast may be far off, so a stage of more than the sure growth goes only to a share of it. */
static const double SURE_GROWTH = 1.3, APPROACH = 0.7, MOST_GROWTH = 16;

/* Where there is no forecast: for a value that is not ok, and for one within so many errors of 0.
 */
static const double STATUS_GROWTH = 1.4, ZERO_GROWTH = 4, ZERO_ERRORS = 3;

/* Steps that take seconds, and that take a quarter of an hour. Below these we do not give up. */
static const double FEW_STEPS = 1 << 28, MANY_STEPS = 1e11;

/* Nor below these multiples of the spec's sweeps: for a status, and for an error. */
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

/* As in "run.h5: chi = 2.031 +- 0.012 (ok) after 20000 sweeps". The caller frees it. */
static char *describe(const Goal *goal, const char *path, const Plan *plan, Verdict verdict)
{
    char *text = memory_printf("%s: %s", path, goal->name);
    if (goal->slice >= 0)
        memory_append(&text, "@%" PRId64, goal->slice);
    if (isfinite(verdict.estimate.error))
        memory_append(&text, " = %.6g +- %.2g", verdict.estimate.value, verdict.estimate.error);
    else
        memory_append(&text, " has no error yet");
    memory_append(&text, " (%s) after %" PRId64 " sweeps", status_name(verdict.status),
                  plan->sweeps);
    return text;
}

/* The sweeps in all, and the time of those that are left. The caller frees it. */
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

/* How many times its sweeps a run needs for the error. Near zero that is a lower bound. */
static double shortfall(const Goal *goal, Estimate estimate)
{
    const double size = fmax(fabs(estimate.value), ZERO_ERRORS * estimate.error);
    return size > 0 && estimate.error >= 0 ? pow(estimate.error / (goal->error * size), 2) : NAN;
}

/* Returns how many times as long the next stage is, or 0 to give up, and says why. */
static double choose_growth(const Goal *goal, const Plan *plan, Verdict verdict, double asked,
                            Isa isa, char **text)
{
    const double sweeps = (double)plan->sweeps, factor = shortfall(goal, verdict.estimate),
                 steps = sweeps * (double)model_sweep_steps(&plan->model);
    const bool is_zero = !(fabs(verdict.estimate.value) > ZERO_ERRORS * verdict.estimate.error);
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
    const bool is_hopeless = status_gravity(verdict.status) == GRAVITY_VALUE ||
                             (factor <= 1 && sweeps > STATUS_PATIENCE * asked);
    if (is_hopeless && (steps > FEW_STEPS || plan->blocks > MANY_BLOCKS)) {
        memory_append(text, "; sweeps alone may never make it ok, and worm-jack says what would");
        return 0;
    }
    const double growth =
        fmin(MARGIN * factor, fmax(SURE_GROWTH, fmin(APPROACH * factor, MOST_GROWTH)));
    return verdict.status == STATUS_OK ? growth : fmax(growth, STATUS_GROWTH);
}

Outcome goal_next_stage(const Goal *goal, const char *path, int64_t asked, Isa isa, Stage *stage)
{
    SCOPED(results_free) Results results = {0};
    TRY(runfile_read(path, &results));
    const Plan *plan = &results.plan;
    Verdict verdict;
    TRY(verdict_of_observable(&results, path, goal->name, goal->slice, &verdict));
    OWNED char *text = describe(goal, path, plan, verdict);
    *stage = (Stage){.sweeps = plan->sweeps};
    if (verdict.status == STATUS_OK &&
        verdict.estimate.error <= goal->error * fabs(verdict.estimate.value) &&
        verdict.estimate.value != 0) {
        report("", "%s, which is precise enough", text);
        return DONE;
    }
    const double growth = choose_growth(goal, plan, verdict, (double)asked, isa, &text);
    if (growth == 0)
        return failure("%s. The run is kept; to go on, raise its sweeps", text);
    report("", "%s", text);
    /* A start afresh repeats the work so far, so it waits for a stage that dwarfs it. */
    stage->sweeps = (int64_t)ceil(growth * (double)plan->sweeps);
    stage->is_afresh = growth >= ZERO_GROWTH &&
                       plan->blocks * fmax(growth, shortfall(goal, verdict.estimate)) > MANY_BLOCKS;
    return DONE;
}
