/* What the chains of a team have in common: the lattice, and the rates and probabilities of their
 * moves.
 *
 * At a site these depend on its n and on a row. There is a row for each role of the head, and under
 * the pull for each level too. Under `flatten` every chain has a row for each of its weights. */
#pragma once

#include "kernel/phi4/lifted/pull.h"
#include "kernel/phi4/lifted/transition.h"
#include "kernel/phi4/tuning.h"
#include "kernel/phi4/weights.h"

/* The rates of laying a line, their sum K over all lines, and the weight of the head's place. */
typedef struct {
    double monomer, forward, backward, k, rho;
} Rates;

typedef struct {
    Lattice lattice;
    Weights weights;
    double slowdown; /* monomer_slowdown() */

    double ghost_k;
    double boost[ROLE_SPECTATOR];             /* opening_boost() */
    Probability below_colour[ROLE_SPECTATOR]; /* a new worm has the first colour it falls below */
    Probability outwards[PULL_LEVELS];        /* that a move up to this level stands */

    Rates *rates;            /* [rows] */
    Transition *transitions; /* [rows][tabulated], and after them one with the weight 1 */
    uint32_t rows, tabulated;
} Rules;

/* Even after a fault they must be freed. */
Fault rules_create(Rules *rules, const Chain *chains, int32_t count);
void rules_free(Rules *rules);

/* Fills in the rows for the couplings, the pull and the flattening that the chains have now. */
void rules_update(Rules *rules, const Chain *chains, int32_t count);

Transition rules_compute(const Rules *rules, uint32_t row, uint32_t n);

static inline Transition rules_transition(const Rules *rules, uint32_t row, uint32_t n)
{
    return n < rules->tabulated ? rules->transitions[row * rules->tabulated + n]
                                : rules_compute(rules, row, n);
}

/* Every colour opens worms at the rate of the strongest source, so that each gets its share of the
 * head. Without any source this rate cancels. */
static inline double opening_source(const Model *model)
{
    return model_has_source(model) ? fmax(model->source, model->neutral_source) : 1;
}

/* For a colour with a weaker source, that is this factor on the weight of its open states, and so
 * on the rates of both moves that lead to them from the ghost. Measurements divide by it. */
static inline double opening_boost(const Model *model, Role role)
{
    return model_source(model, role) > 0 ? opening_source(model) / model_source(model, role) : 1;
}
