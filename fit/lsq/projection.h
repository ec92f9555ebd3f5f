/* Variable projection (Golub and Pereyra, 1973): at given rates the best amplitudes and constant
 * follow from linear algebra, which leaves a problem in one or two rates that a search can cover.
 * The derivatives are Kaufman's (1975), which give the exact gradient of chi2. */
#pragma once

#include "fit/lsq/weights.h"

/* The most parameters of a fit: the constant, and an amplitude and a rate for each term. */
enum { MAX_DIRECTIONS = 1 + 2 * MAX_TERMS };

/* The linear least-squares problem at fixed rates (masses or wavenumber). Every vector has one
 * element for each fitted slice, with the fit's weights applied. */
typedef struct {
    const Ansatz *ansatz;
    const FitWeights *weights;
    double *data; /* the weighted data, which the caller fills in */

    Parameters parameters;
    double chi2;
    double *residual; /* the weighted data minus the fit */

    /* The directions in which the parameters move the fit: orthonormal, or zero where one adds
     * nothing to those before it. The linear parameters come first, then the rates' logarithms. */
    size_t linear_count;
    double *directions[MAX_DIRECTIONS];
    /* [i][j]: the fit's derivative by parameter i, along directions[j] */
    double triangle[MAX_DIRECTIONS][MAX_DIRECTIONS];
    double along[MAX_TERMS]; /* the residual's component along each rate's basis vector */
    double gain;             /* the fall of chi2 that a Gauss-Newton step in the rates predicts */
} Projection;

Projection projection_create(const Ansatz *ansatz, const FitWeights *weights);
void projection_free(Projection *projection);

/* Finds the parameters, chi2 and residual at these rates. */
void projection_solve(Projection *projection, const double rates[MAX_TERMS]);

/* Call once after projection_solve(): finds the fit's derivatives by the rates, and the fall of
 * chi2 that a step in them predicts. Rates with `is_held` are treated as fixed. */
void projection_differentiate(Projection *projection, const bool is_held[MAX_TERMS]);

/* Removes from a vector all that a change of the fit's parameters could absorb. Call it after
 * projection_differentiate(). */
void projection_remove_fit(const Projection *projection, double *vector);
