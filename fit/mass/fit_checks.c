/* The checks on one fit. A new one is a function on a FitCase, and a row of the table below. */
#include "fit/mass/fit.h"

#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"

/* A fit that mixes two states is flagged if that shifts the mass by more than its error, or by
 * more than this share. The share is a judgement: it keeps a noisy mixture from passing for a mass.
 */
static const double MIXED = 0.02;

/* The phase, in radians, that an oscillation must be seen to go through. The test of undamped
 * correlators in tests/unit/fits.c holds it. */
static const double LEAST_TURN = 1;

/* A correlated fit's error is too small by about the share dof / samples, since its weights have
 * been tuned to the same noise that the jackknife sees. We allow a fifth. */
enum { SAMPLES_PER_DOF = 5 };

static Quantity mass_of(const FitCase *data)
{
    return data->fit->results[RESULT_MASS + data->state];
}

/* falls[0] is how far one state's term falls from tmin to tmax, and falls[1] the same without the
 * slice where it is largest. For an oscillating state they are its envelope at the first two
 * slices. */
static void find_falls(const void *context, const Parameters *parameters, double *falls)
{
    const FitCase *data = context;
    const Ansatz *ansatz = data->solver->projection.ansatz;
    const Window *window = &data->fit->window;
    const double *rates = parameters->rates, *amplitudes = parameters->amplitudes;
    const size_t state = data->state;
    for (size_t skipped = 0; skipped < 2; skipped++) {
        const size_t back = ansatz_is_backward(ansatz, state) ? skipped : 0;
        falls[skipped] =
            ansatz->shape == SHAPE_DAMPED_CONST
                ? hypot(amplitudes[0], amplitudes[1]) * exp(-rates[0] * (double)skipped)
                : amplitudes[state] *
                      (ansatz_term(ansatz, window, rates, state, window->tmin + skipped - back) -
                       ansatz_term(ansatz, window, rates, state, window->tmax - back));
    }
}

static Quantity fall_of(const FitCase *data, size_t skipped)
{
    SCOPED(quantities_free) Quantities falls = fit_derive(data->fit, find_falls, data, 2);
    return quantity_detach(falls.items[skipped]);
}

/* The data are smooth in the square of the wavenumber, which is negative for two real masses. So it
 * is the square that must be significant, and likewise the square of its distance from pi. */
bool wavenumber_is_clear(Quantity wavenumber)
{
    wavenumber.value = fmin(wavenumber.value, M_PI - wavenumber.value);
    wavenumber.error *= 2;
    return is_significant(wavenumber, FALSE_SIGNAL);
}

/* Where nothing oscillates the wavenumber is ill defined, and its error may mislead. So two real
 * masses must also fail to fit. Three real states can still pass for the start of a slow swing, so
 * the phase must also turn far enough before the signal is lost in noise. */
static Finding shows_no_oscillation(CheckInput in)
{
    const FitCase *data = in.subject;
    const Fit *fit = data->fit;
    if (!ansatz_is_wavenumber(data->solver->projection.ansatz, 1))
        return (Finding){0};
    const Quantity height = fall_of(data, 0);
    const double above_noise = log(height.value / height.error) / fit->mass.value;
    const double slices = fmin(above_noise, (double)(fit->window.tmax - fit->window.tmin));
    return (Finding){.is_found = !wavenumber_is_clear(fit->wavenumber) ||
                                 data->real_p >= FALSE_SIGNAL ||
                                 fit->wavenumber.value * slices < LEAST_TURN};
}

/* Finds a fit that has no mass. A damped fit to data that do not oscillate has none either, but is
 * left to the check for oscillation, which names the cause. */
static Finding lacks_mass(CheckInput in)
{
    return (Finding){.is_found =
                         isnan(mass_of(in.subject).value) && !shows_no_oscillation(in).is_found};
}

static Finding lacks_error(CheckInput in)
{
    return (Finding){.is_found =
                         isnan(mass_of(in.subject).error) && !shows_no_oscillation(in).is_found};
}

/* Finds no signal: the fitted term's fall across the window is within noise or rounding of 0. */
static Finding fails_to_fall(CheckInput in)
{
    const FitCase *data = in.subject;
    const Quantity fall = fall_of(data, 0);
    const double noise = significant_errors(fall.binning.samples, in.false_alarm) * fall.error;
    const double constant = fmax(fabs(data->fit->constant.value), 0);
    return (Finding){.is_found = !(fabs(fall.value) > noise + 100 * ROUNDING * constant)};
}

/* Finds a mass with a large relative error, or with a signal in only one slice. In that case any
 * larger mass fits too, whatever the error says. */
static Finding is_noisy(CheckInput in)
{
    const Quantity mass = mass_of(in.subject);
    return (Finding){.is_found = mass.error > NOISY_SHARE * mass.value ||
                                 !is_significant(fall_of(in.subject, 1), in.false_alarm)};
}

static Finding fits_badly(CheckInput in)
{
    return (Finding){.is_found = !(((const FitCase *)in.subject)->fit->p >= in.false_alarm)};
}

/* Finds a fitted constant that differs from the true one, and so stands in for a light state. */
static Finding hides_state(CheckInput in)
{
    const FitCase *data = in.subject;
    const Quantities *background = &data->solver->projection.weights->correlator->background;
    return (Finding){
        .is_found = background->count > 0 &&
                    is_significant(quantity_difference(&data->fit->constant, background->items, 1),
                                   in.false_alarm)};
}

/* Fits one state to the two that theory says are there, to see how far the mass would be off. */
static Finding mixes_states(CheckInput in)
{
    const FitCase *data = in.subject;
    Projection *projection = &data->solver->projection;
    const Window *window = &data->fit->window;
    const double splitting = projection->weights->correlator->splitting;
    if (splitting == 0 || ansatz_terms(projection->ansatz) > 1)
        return (Finding){0};
    const Quantity mass = data->fit->mass;
    const Ansatz both = {projection->ansatz->shape, .has_second_state = true};
    const Parameters pair = {{mass.value, mass.value + splitting},
                             .amplitudes = {1, exp(-splitting * (double)window->tmin)}};
    for (size_t t = window->tmin; t <= window->tmax; t++)
        projection->data[t - window->tmin] = ansatz_value(&both, window, &pair, t);
    fit_weights_apply(projection->weights, projection->data);
    solver_descend_from(data->solver, pair.rates);
    return (Finding){.is_found = fabs(projection->parameters.rates[0] - mass.value) >
                                 fmin(mass.error, MIXED * mass.value)};
}

static Finding has_tuned_weights(CheckInput in)
{
    const FitCase *data = in.subject;
    const FitWeights *weights = data->solver->projection.weights;
    return (Finding){.is_found =
                         weights->cholesky != NULL && weights->shrinkage == 0 &&
                         SAMPLES_PER_DOF * data->fit->dof > data->fit->mass.binning.samples};
}

/* clang-format off */
static const Check rows[] = {
    {.status = STATUS_NO_MINIMUM, lacks_mass},
    {.status = STATUS_UNSTABLE, lacks_error},
    {STATUS_NO_OSCILLATION, shows_no_oscillation, .advice = "the data show no oscillation; take "
     "more samples, or try --model cosh+const, perhaps with --states 2"},
    {STATUS_NO_SIGNAL, fails_to_fall, .false_alarm = FALSE_SIGNAL},
    {STATUS_NOISY, is_noisy, .false_alarm = FALSE_SIGNAL},
    {STATUS_POOR_FIT, fits_badly, FIT_LEAST_P, .needs = OF_FIRST_STATE},
    {STATUS_HIDDEN_STATE, hides_state, 1e-3, .needs = OF_FIRST_STATE, .advice =
     "the constant stands in for a light state; try the connected correlator with --model cosh"},
    {STATUS_MIXED_STATES, mixes_states, .needs = OF_FIRST_STATE, .advice =
     "at this mu it mixes two states; --correlator charged --model exp2+const tells them apart"},
    {STATUS_FEW_SAMPLES, has_tuned_weights, .needs = OF_FIRST_STATE},
};
/* clang-format on */

const Checklist fit_checks = CHECKLIST(rows);
