/* Variable projection (Golub and Pereyra, 1973): at given rates the best amplitudes and constant
 * follow from linear algebra, which leaves a problem in one or two rates that a search can cover.
 * The derivatives are Kaufman's (1975), which give the exact gradient of chi2. */
#pragma once

#include "fit/lsq/weights.h"

/* The constant, and an amplitude and a rate for each term. */
enum { MAX_DIRECTIONS = 1 + 2 * MAX_TERMS };

/* All vectors are weighed, with one element for each of the weights's points. */
typedef struct {
    const Ansatz *ansatz;
    const FitWeights *weights;
    double *data; /* for the caller to fill */

    Parameters parameters;
    double chi2;
    double *residual; /* data less fit */

    /* The directions in which the parameters move the fit: orthonormal, or zero where one adds
     * nothing to those before it. The linear parameters come first, then the rates' logarithms. */
    size_t linear_count;
    double *directions[MAX_DIRECTIONS];
    double triangle[MAX_DIRECTIONS][MAX_DIRECTIONS]; /* [i][j]: parameter i along direction j */
    double along[MAX_TERMS];                         /* the residual, along those of the rates */
    double gain;                                     /* the fall of chi2 that they promise */
} Projection;

Projection projection_create(const Ansatz *ansatz, const FitWeights *weights);
void projection_free(Projection *projection);

/* Finds the parameters, chi2 and residual at these rates. */
void projection_solve(Projection *projection, const double rates[MAX_TERMS]);

/* Once after that, finds the rates' directions and the gain. A rate that is held has none. */
void projection_differentiate(Projection *projection, const bool is_held[MAX_TERMS]);

/* After both, takes out of a vector all that a change of the parameters could absorb. */
void projection_remove_fit(const Projection *projection, double *vector);
