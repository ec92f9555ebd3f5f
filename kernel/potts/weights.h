/* The three-state Potts model in its flux form; docs/potts.md derives it. A link carries a flux b
 * and a site a monomer s, each modulo 3, with the weights
 *
 *     L_b = e^kappa + 2 e^(-kappa/2) cos(2 pi b / 3),
 *     M_s = e^h + 2 e^(-h/2) cos(sqrt(3) g / 2 - 2 pi s / 3).
 *
 * The worm's head is P^c, with a charge c of 1 or 2. At each site, s and the outgoing flux and the
 * head's charge add up to 0. */
#pragma once

#include "kernel/model/model.h"

/* The number of values of a spin, a flux, a monomer or a charge. */
enum { STATES = 3 };

/* The probability 1. Probabilities are integers in this unit, since integers add up faster. */
static const uint64_t POTTS_CERTAIN = UINT64_C(1) << 58;

typedef struct {
    /* The probabilities of the head's moves, by the charge c and the present flux b or monomer s.
     * The moves of the monomer s are: open, s -> s - c; close, s -> s + c; and flip, s -> s - c
     * with c -> -c. */
    uint64_t open[STATES][STATES], close[STATES][STATES];
    uint64_t leave[2][STATES][STATES]; /* [0]: to hop along a link; [1]: to close or to flip */

    double open_weight;           /* the weight of an open visit in the sums; a closed one has 1 */
    double charged_share[STATES]; /* the share of the head c in the estimate of <P P*> */
    double reweighting[STATES];   /* true over sampled weight of the monomer s; at most 1 */

    double spin[STATES][STATES];   /* M_(s-k) / M_s, the estimator of P^k at the monomer s */
    double slope[2], curvature[2]; /* L'/L and L''/L in kappa, of an empty and a used link */
} PottsWeights;

/* Refuses couplings that are out of range or give a negative weight. */
bool potts_check(const Model *model, Refusal *refusal);

PottsWeights potts_weights(const Model *model);

/* The sum of two values modulo 3. */
static inline uint32_t potts_add(uint32_t first, uint32_t second)
{
    return first + second >= STATES ? first + second - STATES : first + second;
}

/* The negative of a value modulo 3. */
static inline uint32_t potts_minus(uint32_t value)
{
    return value == 0 ? 0 : STATES - value;
}
