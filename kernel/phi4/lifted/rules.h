/* What the chains of one thread share: the lattice, and the rates and probabilities of moves.
 *
 * At a site these depend on n, half its line ends, and on a row of the table: one for each Role of
 * the head, and under `pull` each distance. Under `flatten` each chain has one for each t. */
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
    double slowdown; /* divides the rates of the monomer moves; see monomer_slowdown() */

    double ghost_k;               /* the rate of opening a worm: V source / 2 for each component */
    double boost[ROLE_SPECTATOR]; /* opening_boost() of phi and of s3 */
    Probability below_colour[ROLE_SPECTATOR]; /* cumulative probability of a worm's component */
    /* By distance: the acceptance of a move away from the tail. */
    Probability outwards[PULL_LEVELS];

    Rates *rates;            /* the rates of laying lines, one set for each row */
    Transition *transitions; /* move probabilities [row][n], then weight 1 for the ghost site */
    uint32_t rows, tabulated;
} Rules;

/* Allocates the tables, which rules_update() fills in. They must be freed even after a fault. */
Fault rules_create(Rules *rules, const Chain *chains, int32_t count);
void rules_free(Rules *rules);

/* Recomputes the move probabilities from the chains' present couplings and sampling weights. */
void rules_update(Rules *rules, const Chain *chains, int32_t count);

/* Computes the move probabilities at a site with 2n line ends. Small n are also tabulated. */
Transition rules_compute(const Rules *rules, uint32_t row, uint32_t n);

static inline Transition rules_transition(const Rules *rules, uint32_t row, uint32_t n)
{
    return n < rules->tabulated ? rules->transitions[row * rules->tabulated + n]
                                : rules_compute(rules, row, n);
}

/* The source with which every field component opens worms: the strongest, so that each gets its
 * share of the steps. Without any source the value cancels. */
static inline double opening_source(const Model *model)
{
    return model_has_source(model) ? fmax(model->source, model->neutral_source) : 1;
}

/* opening_source() over a component's own source. It multiplies the weight of that component's open
 * worms, and so both rates of opening one. Measurements divide by it. */
static inline double opening_boost(const Model *model, Role role)
{
    return model_source(model, role) > 0 ? opening_source(model) / model_source(model, role) : 1;
}
