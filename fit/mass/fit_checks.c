#include "fit/mass/fit_checks.h"

#include <math.h>

#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"

/* A mixture this far from its lighter mass is not that mass, however large the error. */
static const double MIXED = 0.02;

/* The phase, in radians, that an oscillation must be seen to go through. */
static const double LEAST_TURN = 1;

/* A correlated fit's error is too small by about the share dof / samples, since its weights have
 * been tuned to the same noise that the jackknife sees. */
enum { SAMPLES_PER_DOF = 5 };

static Estimate mass_of(const Trial *trial)
{
    return jackknife_estimate(trial->samples, QUANTITY_MASS + trial->state);
}

/* The data are smooth in the square of the wavenumber, which is negative for two real masses. So it
 * is the square that must be significant, and likewise the square of its distance from pi. */
bool criteria_oscillates(Estimate wavenumber, size_t samples, double false_alarm)
{
    const Estimate square = {fmin(wavenumber.value, M_PI - wavenumber.value), 2 * wavenumber.error};
    return is_significant(square, samples, false_alarm);
}

static bool fails_to_turn(const Trial *trial)
{
    return ansatz_is_wavenumber(trial->solver->projection.ansatz, 1) &&
           !criteria_oscillates(jackknife_estimate(trial->samples, QUANTITY_WAVENUMBER),
                                trial->samples->count, trial->false_alarm);
}

/* Where nothing oscillates the wavenumber is ill defined, and its error may mislead. So the model
 * with as many parameters and no oscillation must fail too, and as firmly as any signal is asked
 * for. */
static bool needs_no_turn(const Trial *trial)
{
    return trial->real_p >= trial->false_alarm;
}

/* Three real states with amplitudes of both signs can pass for the start of a slow swing. */
static bool turns_too_little(const Trial *trial)
{
    const Metric *metric = trial->solver->projection.metric;
    const double *whole = jackknife_row(trial->samples, trial->samples->count);
    const Estimate fall = jackknife_estimate(trial->samples, COLUMN_FALL);
    const double above_noise = log(fall.value / fall.error) / whole[QUANTITY_MASS];
    const double slices = fmin(above_noise, (double)(metric->window.tmax - metric->window.tmin));
    return whole[QUANTITY_WAVENUMBER] * slices < LEAST_TURN;
}

static bool lacks_mass(const Trial *trial)
{
    return isnan(mass_of(trial).value);
}

static bool lacks_error(const Trial *trial)
{
    return isnan(mass_of(trial).error);
}

/* A flat correlator leaves a term of the size of its rounding. */
static bool fails_to_fall(const Trial *trial)
{
    const Jackknife *samples = trial->samples;
    const Estimate fall = jackknife_estimate(samples, COLUMN_FALL + trial->state);
    const double constant =
        fmax(fabs(jackknife_row(samples, samples->count)[QUANTITY_CONSTANT]), 0);
    return !(fabs(fall.value) >
             significant_errors(samples->count, trial->false_alarm) * fall.error +
                 100 * ROUNDING * constant);
}

/* If the second slice may be noise, no mass is too large, whatever the error says. */
static bool is_noisy(const Trial *trial)
{
    const Estimate mass = mass_of(trial);
    return mass.error > FIT_NOISY * mass.value ||
           !is_significant(jackknife_estimate(trial->samples, COLUMN_LATER_FALL + trial->state),
                           trial->samples->count, trial->false_alarm);
}

static bool fits_badly(const Trial *trial)
{
    return !(trial->p >= trial->false_alarm);
}

/* Whether the fitted constant is more or less than the true one, and so stands in for a state. */
static bool hides_state(const Trial *trial)
{
    const Jackknife *background = &trial->solver->projection.metric->correlator->background;
    if (background->count == 0)
        return false;
    SCOPED(jackknife_free) Jackknife excesses = jackknife_derive(background, 1);
    for (size_t row = 0; row <= excesses.count; row++)
        excesses.values[row] =
            jackknife_row(trial->samples, row)[QUANTITY_CONSTANT] - background->values[row];
    return is_significant(jackknife_estimate(&excesses, 0), excesses.count, trial->false_alarm);
}

/* Fits one state to two that are known to be there, to see how far it would be misled. */
static bool mixes_states(const Trial *trial)
{
    Projection *projection = &trial->solver->projection;
    const Window *window = &projection->metric->window;
    const double splitting = projection->metric->correlator->splitting;
    if (splitting == 0 || ansatz_terms(projection->ansatz) > 1)
        return false;
    const Estimate mass = mass_of(trial);
    const Ansatz both = {projection->ansatz->shape, .has_second_state = true};
    const Parameters pair = {{mass.value, mass.value + splitting},
                             .amplitudes = {1, exp(-splitting * (double)window->tmin)}};
    for (size_t t = window->tmin; t <= window->tmax; t++)
        projection->data[t - window->tmin] = ansatz_value(&both, window, &pair, t);
    metric_weigh(projection->metric, projection->data);
    solver_descend_from(trial->solver, pair.rates);
    return fabs(projection->parameters.rates[0] - mass.value) >
           fmin(mass.error, MIXED * mass.value);
}

static bool has_tuned_weights(const Trial *trial)
{
    const Metric *metric = trial->solver->projection.metric;
    return metric->factor != NULL && metric->shrinkage == 0 &&
           SAMPLES_PER_DOF * trial->dof > trial->samples->count;
}

typedef struct {
    Status status;
    /* With which noise alone decides wrongly; 0 if it has no part. */
    double false_alarm;
    bool (*fails)(const Trial *trial); /* NULL if windows.c tests a whole scan */
    const char *advice;
} Criterion;

/* clang-format off */
static const Criterion criteria[] = {
    {STATUS_NO_OSCILLATION, FALSE_SIGNAL, fails_to_turn,
     "the data show no oscillation; take more samples, or try --model cosh+const, perhaps with --states 2"},
    {STATUS_NO_OSCILLATION, FALSE_SIGNAL, needs_no_turn, NULL},
    {STATUS_NO_OSCILLATION, 0, turns_too_little, NULL},
    {STATUS_NO_MINIMUM, 0, lacks_mass, NULL},
    {STATUS_UNSTABLE, 0, lacks_error, NULL},
    {STATUS_NO_SIGNAL, FALSE_SIGNAL, fails_to_fall, NULL},
    {STATUS_NOISY, FALSE_SIGNAL, is_noisy, NULL},
    {STATUS_POOR_FIT, FIT_LEAST_P, fits_badly, NULL},
    {STATUS_HIDDEN_STATE, 1e-3, hides_state,
     "the constant stands in for a light state; try the connected correlator with --model cosh"},
    {STATUS_MIXED_STATES, 0, mixes_states,
     "at this mu it mixes two states; --correlator charged --model exp2+const tells them apart"},
    {STATUS_FEW_SAMPLES, 0, has_tuned_weights, NULL},
    {STATUS_NO_PLATEAU, 0, NULL, "the mass does not settle as tmin grows; check the model, and --nt"},
    {0},
};
/* clang-format on */

Status criteria_judge(Trial trial)
{
    for (const Criterion *row = criteria; row->fails != NULL; row++) {
        trial.false_alarm = row->false_alarm;
        if ((trial.state == 0 || status_gravity(row->status) >= GRAVITY_NOISE) &&
            row->fails(&trial))
            return row->status;
    }
    return STATUS_OK;
}

const char *criteria_advice(Status status)
{
    const Criterion *row = criteria;
    while (row->status != status && row->status != STATUS_OK)
        row++;
    return row->advice;
}
