/* The functions that are fitted to a correlator of extent N:
 *
 *     exp         A e^{-m t}, and perhaps a second such state
 *     sinh        A (e^{-m t} - e^{-m (N - t)}), likewise
 *     cosh        A (e^{-m t} + e^{-m (N - t)}), likewise
 *     cosh+const  the same + C
 *     exp2+const  A e^{-m t} + A2 e^{-m2 (N - t)} + C
 *     tied+const  the same with A2 = A, as in the paper
 *
 * Each is a sum of one term for each mass, times its amplitude, and perhaps a constant. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    SHAPE_COSH_CONST,
    SHAPE_COSH,
    SHAPE_EXP2_CONST,
    SHAPE_TIED_CONST,
    SHAPE_EXP,
    SHAPE_SINH,
    SHAPE_COUNT
} Shape;

extern const char *const shape_names[SHAPE_COUNT];

/* How the slice N - t is related to t: equal, opposite, not at all, or by a mass of its own. */
typedef enum { MIRROR_EVEN, MIRROR_ODD, MIRROR_NONE, MIRROR_FREE } Mirror;

Mirror shape_mirror(Shape shape);

/* The factor from t to N - t, or 0 if there is none. */
static inline double mirror_sign(Mirror mirror)
{
    return mirror == MIRROR_EVEN ? 1 : mirror == MIRROR_ODD ? -1 : 0;
}

enum { MAX_TERMS = 2 };

typedef struct {
    Shape shape;
    bool has_second_state; /* not for MIRROR_FREE */
} Ansatz;

/* The slices tmin to tmax of a correlator. */
typedef struct {
    size_t extent;
    size_t tmin;
    size_t tmax;
} Window;

/* Amplitudes are those at the edge of the window, so that no term underflows within it. */
typedef struct {
    double masses[MAX_TERMS];
    double amplitudes[MAX_TERMS];
    double constant;
} Parameters;

typedef struct {
    double value;
    double slope; /* with the logarithm of the mass */
} Term;

/* Whether that term decays from the far end alone. */
bool ansatz_is_backward(const Ansatz *ansatz, size_t index);
bool ansatz_has_constant(const Ansatz *ansatz);
size_t ansatz_terms(const Ansatz *ansatz);
size_t ansatz_parameters(const Ansatz *ansatz);

/* The term `index` at slice t, without its amplitude. */
Term ansatz_term(const Ansatz *ansatz, const Window *window, size_t index, double mass, size_t t);

/* The same at rising times, with far fewer exponentials. */
void ansatz_tabulate(const Ansatz *ansatz, const Window *window, size_t index, double mass,
                     const size_t *times, size_t count, double *values, double *slopes);

double ansatz_value(const Ansatz *ansatz, const Window *window, const Parameters *parameters,
                    size_t t);

/* The A of the formulas above. */
double ansatz_amplitude(const Window *window, const Parameters *parameters);
