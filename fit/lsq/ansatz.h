/* The functions that are fitted to a correlator of extent N:
 *
 *     exp           A e^{-m t}, and perhaps a second such state
 *     sinh          A (e^{-m t} - e^{-m (N - t)}), likewise
 *     cosh          A (e^{-m t} + e^{-m (N - t)}), likewise
 *     cosh+const    the same + C
 *     exp2+const    A e^{-m t} + A2 e^{-m2 (N - t)} + C
 *     tied+const    the same with A2 = A, as in arXiv:1602.09017
 *     damped+const  A (e^{-m t} cos(k t + delta) + the same at N - t) + C
 *
 * Each is a sum of one or two terms, times their amplitudes, and perhaps a constant. The terms
 * depend on as many rates: their masses, or for the damped cosine and sine, m and k. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    SHAPE_COSH_CONST,
    SHAPE_COSH,
    SHAPE_EXP2_CONST,
    SHAPE_TIED_CONST,
    SHAPE_EXP,
    SHAPE_SINH,
    SHAPE_DAMPED_CONST,
    SHAPE_COUNT
} Shape;

extern const char *const shape_names[SHAPE_COUNT];

/* How C(nt - t) is related to C(t): equal, opposite, not at all, or decaying with its own mass. */
typedef enum { MIRROR_EVEN, MIRROR_ODD, MIRROR_NONE, MIRROR_FREE } Mirror;

static inline Mirror shape_mirror(Shape shape)
{
    return shape == SHAPE_EXP                                       ? MIRROR_NONE
           : shape == SHAPE_SINH                                    ? MIRROR_ODD
           : shape == SHAPE_EXP2_CONST || shape == SHAPE_TIED_CONST ? MIRROR_FREE
                                                                    : MIRROR_EVEN;
}

static inline bool shape_has_constant(Shape shape)
{
    return shape != SHAPE_COSH && shape != SHAPE_EXP && shape != SHAPE_SINH;
}

/* Whether a shape has a single exponential term, so that a second state can be added. */
static inline bool shape_has_one_term(Shape shape)
{
    return shape_mirror(shape) != MIRROR_FREE && shape != SHAPE_DAMPED_CONST;
}

/* The sign s in C(nt - t) = s C(t), or 0 if the two slices are not related. */
static inline double mirror_sign(Mirror mirror)
{
    return mirror == MIRROR_EVEN ? 1 : mirror == MIRROR_ODD ? -1 : 0;
}

enum { MAX_TERMS = 2 };

typedef struct {
    Shape shape;
    bool has_second_state;
} Ansatz;

static inline size_t ansatz_terms(const Ansatz *ansatz)
{
    return ansatz->has_second_state || !shape_has_one_term(ansatz->shape) ? 2 : 1;
}

static inline size_t ansatz_parameters(const Ansatz *ansatz)
{
    return 2 * ansatz_terms(ansatz) + shape_has_constant(ansatz->shape) -
           (ansatz->shape == SHAPE_TIED_CONST);
}

static inline bool ansatz_is_wavenumber(const Ansatz *ansatz, size_t rate)
{
    return rate == 1 && ansatz->shape == SHAPE_DAMPED_CONST;
}

/* Whether term number `term` of the fit function decays backwards from t = nt only. */
static inline bool ansatz_is_backward(const Ansatz *ansatz, size_t term)
{
    return term == 1 && shape_mirror(ansatz->shape) == MIRROR_FREE;
}

/* WIDE_LOOPS compiles a function for AVX2 too, which gives the same bits. It is off under the
 * sanitizers, which cannot start before the loader chooses the version. */
#if defined __x86_64__ && defined __GLIBC__ && !defined __clang__ && \
    !defined __SANITIZE_ADDRESS__ && !defined __SANITIZE_THREAD__
#define WIDE_LOOPS __attribute__((target_clones("avx2", "default")))
#else
#define WIDE_LOOPS
#endif

/* A fit range: the time slices `tmin` to `tmax`, on a lattice of `extent` slices. */
typedef struct {
    size_t extent;
    size_t tmin;
    size_t tmax;
} Window;

/* A fit's parameters. `rates` are masses or a wavenumber. Each amplitude is its term's size at the
 * edge of the fit range that it decays from, which avoids underflow. */
typedef struct {
    double rates[MAX_TERMS];
    double amplitudes[MAX_TERMS];
    double constant;
} Parameters;

/* One exponential term of the fit function at slice t, without its amplitude. */
double ansatz_term(const Ansatz *ansatz, const Window *window, const double rates[MAX_TERMS],
                   size_t term, size_t t);

double ansatz_value(const Ansatz *ansatz, const Window *window, const Parameters *parameters,
                    size_t t);

/* The first state's amplitude A in A e^(-m t), that is, taken back from tmin to t = 0. */
double ansatz_amplitude(const Ansatz *ansatz, const Window *window, const Parameters *parameters);

/* Tabulates each term, without its amplitude, at every slice of the window, with few calls of
 * exp(). `slopes` receives each term's derivative by its mass. */
void ansatz_tabulate(const Ansatz *ansatz, const Window *window, const double rates[MAX_TERMS],
                     double *const values[MAX_TERMS], double *const slopes[MAX_TERMS]);

/* Turns `slopes` from ansatz_tabulate() into the fit's derivatives by ln(mass or wavenumber). */
void ansatz_differentiate(const Ansatz *ansatz, const Parameters *parameters,
                          double *const slopes[MAX_TERMS], size_t count);
