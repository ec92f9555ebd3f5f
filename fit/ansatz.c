#include "fit/ansatz.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

const char *const shape_names[SHAPE_COUNT] = {"cosh+const", "cosh", "exp2+const",
                                              "tied+const", "exp",  "sinh"};

/* Smaller terms count as 0: their squares would be subnormal numbers, which are slow. */
static const double LOWEST_EXPONENT = -300;

Mirror shape_mirror(Shape shape)
{
    static const Mirror mirrors[SHAPE_COUNT] = {
        [SHAPE_COSH_CONST] = MIRROR_EVEN, [SHAPE_COSH] = MIRROR_EVEN,
        [SHAPE_EXP2_CONST] = MIRROR_FREE, [SHAPE_TIED_CONST] = MIRROR_FREE,
        [SHAPE_EXP] = MIRROR_NONE,        [SHAPE_SINH] = MIRROR_ODD};
    return mirrors[shape];
}

bool ansatz_is_backward(const Ansatz *ansatz, size_t index)
{
    return index == 1 && shape_mirror(ansatz->shape) == MIRROR_FREE;
}

bool ansatz_has_constant(const Ansatz *ansatz)
{
    return ansatz->shape == SHAPE_COSH_CONST || shape_mirror(ansatz->shape) == MIRROR_FREE;
}

size_t ansatz_terms(const Ansatz *ansatz)
{
    return ansatz->has_second_state || shape_mirror(ansatz->shape) == MIRROR_FREE ? 2 : 1;
}

size_t ansatz_parameters(const Ansatz *ansatz)
{
    return 2 * ansatz_terms(ansatz) + ansatz_has_constant(ansatz) -
           (ansatz->shape == SHAPE_TIED_CONST);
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
    const double sign = mirror_sign(shape_mirror(ansatz->shape));
    if (ansatz_is_backward(ansatz, index))
        return decay(mass, (double)window->tmax - time);
    const Term forward = decay(mass, time - first);
    const Term image = sign != 0 ? decay(mass, (double)window->extent - first - time) : (Term){0};
    return (Term){forward.value + sign * image.value, forward.slope + sign * image.slope};
}

/* Adds a term that decays from the slice `origin`, forwards or backwards. */
static void add_decay(double mass, size_t origin, bool backward, double sign, const size_t *times,
                      size_t count, double *values, double *slopes)
{
    double value = 0, factor = 1;
    for (size_t n = 0, reached = 0, stride = 0; n < count; n++) {
        const size_t i = backward ? count - 1 - n : n,
                     distance = backward ? origin - times[i] : times[i] - origin;
        const double exponent = -mass * (double)(int64_t)distance;
        if (exponent < LOWEST_EXPONENT)
            return;
        if (n > 0 && distance - reached != stride)
            factor = exp(-mass * (double)(stride = distance - reached));
        value = n > 0 ? value * factor : sign * exp(exponent);
        reached = distance;
        values[i] += value;
        slopes[i] += exponent * value;
    }
}

void ansatz_tabulate(const Ansatz *ansatz, const Window *window, size_t index, double mass,
                     const size_t *times, size_t count, double *values, double *slopes)
{
    memset(values, 0, count * sizeof *values);
    memset(slopes, 0, count * sizeof *slopes);
    const bool is_backward = ansatz_is_backward(ansatz, index);
    const double sign = mirror_sign(shape_mirror(ansatz->shape));
    add_decay(mass, is_backward ? window->tmax : window->tmin, is_backward, 1, times, count, values,
              slopes);
    if (sign != 0)
        add_decay(mass, window->extent - window->tmin, true, sign, times, count, values, slopes);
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
