/* What a step needs to know of the state that it leaves. Probabilities are integers out of 2^31, so
 * that every code path decides alike. */
#pragma once

#include <stdint.h>

typedef uint32_t Probability;

static const double CERTAIN = 0x1p31;

static inline Probability probability_of(double part, double whole)
{
    const double ratio = part / whole;
    return (Probability)((ratio < 1 ? ratio : 1) * CERTAIN + 0.5);
}

/* Whether the head's last move erased a line or laid one. */
typedef enum { MODE_SHRINK, MODE_GROW, MODE_COUNT } Mode;

typedef struct {
    double weight;                /* a visit's weight, 1 / (grow rate + shrink rate) */
    Probability grow[MODE_COUNT]; /* the probability of growing next, after shrinking or growing */
    Probability erase;            /* the mean probability of erasing one given line; for N = 2 */

    /* Cumulative probabilities of a new line: a monomer, or forwards in time, or backwards. The
     * rest is shared by the directions in space. */
    Probability monomer, forward, backward;
} Transition;

/* The move probabilities for the rates `k` of growing and `e` of shrinking. The worm keeps doing
 * either with probability min(1, its rate / the other), so a state is oversampled by k + e. */
static inline Transition transition_make(double k, double e)
{
    return (Transition){
        .weight = 1 / (k + e),
        .grow = {[MODE_GROW] = probability_of(k, e),
                 [MODE_SHRINK] = (Probability)CERTAIN - probability_of(e, k)},
    };
}

/* A step draws two random words: one to go on or turn, and one for the move. These macros make
 * uniform numbers of them, for integers and vectors alike. UNIFORM is below a Probability just that
 * often. The others multiply by 2^32 times an irrational number, which spreads whatever range of
 * draws an earlier decision has left evenly over the outcomes. */
#define UNIFORM(draw) ((draw) >> 1)
#define SECOND_UNIFORM(draw) ((draw)*UINT32_C(0x9e3779b9) >> 1)
#define DIRECTION_IN_SPACE(draw, count) (((draw)*UINT32_C(0x9e3779b9) >> 3) * (count) >> 29)
#define SPECTATOR_COLOUR(draw, colours) \
    (ROLE_SPECTATOR + (((draw)*UINT32_C(0x6a09e667) >> 4) * ((colours)-ROLE_SPECTATOR) >> 28))
