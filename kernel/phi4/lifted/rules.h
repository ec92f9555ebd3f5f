/* What the chains of a team have in common: the lattice, and the rates and probabilities of moves.
 *
 * At a site these depend on its n and on a row of the table. There is a row for each role of the
 * head, and under the pull for each level too. Under `flatten` each chain has one for each t. */
#pragma once

#include "kernel/phi4/lifted/pull.h"
#include "kernel/phi4/lifted/transition.h"
#include "kernel/phi4/tuning.h"
#include "kernel/phi4/weights.h"

/* The rates of laying a monomer, or a line forwards or backwards in time; their sum K with the
 * lines in space; and the extra weight rho that flattening or the pull gives the head's place. */
typedef struct {
    double monomer, forward, backward, k, rho;
} Rates;

typedef struct {
    Lattice lattice;
    Weights weights;
    double slowdown; /* monomer_slowdown() */

    double ghost_k; /* the rate of growing at the ghost, K = V source / 2 for each colour */
    double boost[ROLE_SPECTATOR];             /* opening_boost() of each role with a source */
    Probability below_colour[ROLE_SPECTATOR]; /* cumulative probabilities of a new worm's colour */
    Probability outwards[PULL_LEVELS]; /* the probability that a move out to a level stands */

    Rates *rates;            /* [rows] */
    Transition *transitions; /* [rows][tabulated] by n, then one of weight 1 for the ghost */
    uint32_t rows, tabulated;
} Rules;

/* Allocates the tables, which rules_update() fills in. They must be freed even after a fault. */
Fault rules_create(Rules *rules, const Chain *chains, int32_t count);
void rules_free(Rules *rules);

/* Fills in the rows for the couplings, the pull and the flattening that the chains have now. */
void rules_update(Rules *rules, const Chain *chains, int32_t count);

/* The transition at a site with this n, from the rates. The table keeps the results for small n. */
Transition rules_compute(const Rules *rules, uint32_t row, uint32_t n);

static inline Transition rules_transition(const Rules *rules, uint32_t row, uint32_t n)
{
    return n < rules->tabulated ? rules->transitions[row * rules->tabulated + n]
                                : rules_compute(rules, row, n);
}

/* The source at which every colour opens worms: the strongest, so that each colour gets its share
 * of the head. Without any source this rate cancels. */
static inline double opening_source(const Model *model)
{
    return model_has_source(model) ? fmax(model->source, model->neutral_source) : 1;
}

/* opening_source() over a colour's own source. This factor is in the weight of that colour's open
 * states, and so in both rates that lead to them from the ghost. Measurements divide by it. */
static inline double opening_boost(const Model *model, Role role)
{
    return model_source(model, role) > 0 ? opening_source(model) / model_source(model, role) : 1;
}
