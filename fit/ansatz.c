#include "fit/ansatz.h"

#include <math.h>

const char *const shape_names[SHAPE_COUNT] = {"cosh+const", "cosh", "exp2+const"};

/* Smaller terms count as 0: their squares would be subnormal numbers, which are slow. */
static const double LOWEST_EXPONENT = -300;

bool ansatz_is_even(const Ansatz *ansatz)
{
    return ansatz->shape != SHAPE_EXP2_CONST;
}

bool ansatz_has_constant(const Ansatz *ansatz)
{
    return ansatz->shape != SHAPE_COSH;
}

size_t ansatz_terms(const Ansatz *ansatz)
{
    return ansatz->has_second_state || !ansatz_is_even(ansatz) ? 2 : 1;
}

size_t ansatz_parameters(const Ansatz *ansatz)
{
    return 2 * ansatz_terms(ansatz) + ansatz_has_constant(ansatz);
}

static Term decay(double mass, double distance)
{
    const double exponent = -mass * distance;
    const double value = exponent < LOWEST_EXPONENT ? 0 : exp(exponent);
    return (Term){value, exponent * value};
}

Term ansatz_term(const Ansatz *ansatz, const Window *window, size_t index, double mass, size_t t)
{
    const double first = (double)window->tmin, time = (double)t;
    const double mirrored = (double)window->extent - first;
    if (ansatz_is_even(ansatz)) {
        const Term forward = decay(mass, time - first), backward = decay(mass, mirrored - time);
        return (Term){forward.value + backward.value, forward.slope + backward.slope};
    }
    return decay(mass, index == 0 ? time - first : (double)window->tmax - time);
}

double ansatz_value(const Ansatz *ansatz, const Window *window, const Parameters *parameters,
                    size_t t)
{
    double value = parameters->constant;
    for (size_t i = 0; i < ansatz_terms(ansatz); i++)
        value += parameters->amplitudes[i] *
                 ansatz_term(ansatz, window, i, parameters->masses[i], t).value;
    return value;
}

double ansatz_amplitude(const Window *window, const Parameters *parameters)
{
    return parameters->amplitudes[0] * exp(parameters->masses[0] * (double)window->tmin);
}
