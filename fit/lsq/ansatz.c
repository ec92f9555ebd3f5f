#include "fit/lsq/ansatz.h"

#include <complex.h>
#include <math.h>
#include <string.h>

#include "kernel/measure/vectors.h"

const char *const shape_names[SHAPE_COUNT] = {"cosh+const", "cosh", "exp2+const",  "tied+const",
                                              "exp",        "sinh", "damped+const"};

/* Exponentials below e^-300 count as 0: their squares would be near the slow subnormal numbers. */
static const double LOWEST_EXPONENT = -300;

static double decay(double mass, double distance)
{
    return -mass * distance < LOWEST_EXPONENT ? 0 : exp(-mass * distance);
}

double ansatz_term(const Ansatz *ansatz, const Window *window, const double rates[MAX_TERMS],
                   size_t term, size_t t)
{
    const double near = (double)t - (double)window->tmin,
                 far = (double)window->extent - (double)window->tmin - (double)t;
    if (ansatz_is_backward(ansatz, term))
        return decay(rates[term], (double)window->tmax - (double)t);
    if (ansatz->shape == SHAPE_DAMPED_CONST)
        return decay(rates[0], near) * (term == 0 ? cos : sin)(rates[1] * near) +
               decay(rates[0], far) * (term == 0 ? cos : sin)(rates[1] * far);
    const double sign = mirror_sign(shape_mirror(ansatz->shape));
    return decay(rates[term], near) + (sign != 0 ? sign * decay(rates[term], far) : 0);
}

double ansatz_value(const Ansatz *ansatz, const Window *window, const Parameters *parameters,
                    size_t t)
{
    double value = parameters->constant;
    for (size_t i = 0; i < ansatz_terms(ansatz); i++)
        value += parameters->amplitudes[i] * ansatz_term(ansatz, window, parameters->rates, i, t);
    return value;
}

double ansatz_amplitude(const Ansatz *ansatz, const Window *window, const Parameters *parameters)
{
    const double *at_edge = parameters->amplitudes;
    return (ansatz->shape == SHAPE_DAMPED_CONST ? hypot(at_edge[0], at_edge[1]) : at_edge[0]) *
           exp(parameters->rates[0] * (double)window->tmin);
}

/* Sets table[i] = start * e^(-mass i), with i counted from the end if `is_backward`. Each pass
 * doubles the filled part, in a loop that vectorises. */
WIDE_LOOPS static void tabulate_decay(double start, double mass, bool is_backward, size_t count,
                                      double *table)
{
    const size_t alive = start == 0 ? 0 : (size_t)fmin((double)count, 1 - LOWEST_EXPONENT / mass);
    memset(table + (is_backward ? 0 : alive), 0, (count - alive) * sizeof *table);
    table[is_backward ? count - 1 : 0] = start;
    double factor = alive > 0 ? exp(-mass) : 0;
    for (size_t known = 1; known < alive; known *= 2) {
        const size_t more = alive - known < known ? alive - known : known;
        const double *from = is_backward ? table + count - more : table;
        double *to = is_backward ? table + count - more - known : table + known;
#pragma omp simd
        for (size_t i = 0; i < more; i++)
            to[i] = from[i] * factor;
        factor *= factor;
    }
}

/* values[i] = forward e^(-mass i) + backward e^(-mass (gap + count - 1 - i)), and slopes[i] is its
 * derivative by the mass. */
WIDE_LOOPS static void tabulate_term(double mass, double forward, double backward, double gap,
                                     int32_t count, double *restrict values,
                                     double *restrict slopes)
{
    tabulate_decay(forward, mass, false, (size_t)count, values);
    tabulate_decay(backward == 0 ? 0 : backward * decay(mass, gap), mass, true, (size_t)count,
                   slopes);
    const double longest = gap + count - 1;
#pragma omp simd
    for (int32_t i = 0; i < count; i++) {
        const double near = values[i], far = slopes[i];
        values[i] = near + far;
        slopes[i] = (i - longest) * far - i * near;
    }
}

/* Tabulates the damped cosine and sine, as the real and imaginary parts of e^(-(m - i k) t). */
static void tabulate_damped(const double rates[MAX_TERMS], double gap, size_t count,
                            double *const values[MAX_TERMS], double *const slopes[MAX_TERMS])
{
    const double complex step = cexp(-rates[0] + I * rates[1]);
    double complex near = 1, far = decay(rates[0], gap) * cexp(I * rates[1] * gap);
    for (size_t k = 0; k < MAX_TERMS; k++) {
        memset(values[k], 0, count * sizeof(double));
        memset(slopes[k], 0, count * sizeof(double));
    }
    for (size_t i = 0; i < count && -rates[0] * (double)i >= LOWEST_EXPONENT; i++) {
        for (size_t k = 0; k < MAX_TERMS; k++) {
            const double own = k == 0 ? creal(near) : cimag(near),
                         image = k == 0 ? creal(far) : cimag(far);
            values[k][i] += own;
            slopes[k][i] -= (double)i * own;
            values[k][count - 1 - i] += image;
            slopes[k][count - 1 - i] -= (gap + (double)i) * image;
        }
        near *= step;
        far *= step;
    }
}

void ansatz_tabulate(const Ansatz *ansatz, const Window *window, const double rates[MAX_TERMS],
                     double *const values[MAX_TERMS], double *const slopes[MAX_TERMS])
{
    const size_t count = window->tmax - window->tmin + 1;
    const double gap = (double)window->extent - (double)(window->tmin + window->tmax);
    const double sign = mirror_sign(shape_mirror(ansatz->shape));
    if (ansatz->shape == SHAPE_DAMPED_CONST)
        tabulate_damped(rates, gap, count, values, slopes);
    else
        for (size_t k = 0; k < ansatz_terms(ansatz); k++) {
            const bool is_backward = ansatz_is_backward(ansatz, k);
            tabulate_term(rates[k], !is_backward, is_backward ? 1 : sign, is_backward ? 0 : gap,
                          (int32_t)count, values[k], slopes[k]);
        }
}

WIDE_LOOPS void ansatz_differentiate(const Ansatz *ansatz, const Parameters *parameters,
                                     double *const slopes[MAX_TERMS], size_t count)
{
    const double *rates = parameters->rates, *amplitudes = parameters->amplitudes;
    if (ansatz->shape != SHAPE_DAMPED_CONST)
        for (size_t k = 0; k < ansatz_terms(ansatz); k++)
            scale(slopes[k], count, rates[k] * amplitudes[k]);
    else
        for (size_t i = 0; i < count; i++) {
            const double cosine = slopes[0][i], sine = slopes[1][i];
            slopes[0][i] = rates[0] * (amplitudes[0] * cosine + amplitudes[1] * sine);
            slopes[1][i] = rates[1] * (amplitudes[0] * sine - amplitudes[1] * cosine);
        }
}
