/* Variable projection (Golub and Pereyra, 1973): at given rates (masses or wavenumber) the best
 * amplitudes and constant follow from linear algebra, so only one or two rates need a search. The
 * derivatives are Kaufman's (1975), which give the exact gradient of chi2. */
#pragma once

#include "fit/lsq/weights.h"

/* The most parameters of a fit: a constant, and each term's amplitude and mass or wavenumber. */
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

    /* The number of linear parameters: the amplitudes and any constant. */
    size_t linear_count;
    /* The fit function's derivatives by the linear parameters, then by ln(mass or wavenumber),
     * orthonormalised in that order. One that depends on those before it is zero. */
    double *directions[MAX_DIRECTIONS];
    /* [i][j]: the fit function's derivative by parameter i, dotted with directions[j] */
    double triangle[MAX_DIRECTIONS][MAX_DIRECTIONS];
    double along[MAX_TERMS]; /* the residual dotted with each mass's vector in `directions` */
    double gain;             /* the fall of chi2 that a Gauss-Newton step predicts */
} Projection;

Projection projection_create(const Ansatz *ansatz, const FitWeights *weights);
void projection_free(Projection *projection);

/* Fits the amplitudes and constant at fixed masses or wavenumber, and sets chi2 and the
 * residual. */
void projection_solve(Projection *projection, const double rates[MAX_TERMS]);

/* Call once after projection_solve(): finds the fit's derivatives by the masses or wavenumber, and
 * the predicted fall of chi2. Those marked in `is_held` stay fixed. */
void projection_differentiate(Projection *projection, const bool is_held[MAX_TERMS]);

/* Removes from a vector all that a change of the fit's parameters could absorb. Call it after
 * projection_differentiate(). */
void projection_remove_fit(const Projection *projection, double *vector);
