/* The points of a fit window and their weights: chi2 is the squared length of the weighed residual.
 *
 * Uncorrelated weights divide each point by its error. Correlated ones then divide by the Cholesky
 * factor of the correlation matrix. */
#pragma once

#include <gsl/gsl_matrix.h>

#include "fit/lsq/correlator.h"

typedef struct {
    const Correlator *correlator;
    Window window;
    size_t points;
    size_t *times;        /* [points]: the window's usable slices */
    double unit;          /* the first point's error, by which all data are divided */
    double *factors;      /* [points]: unit / error */
    gsl_matrix *cholesky; /* the correlation matrix's lower Cholesky factor; NULL if uncorrelated */
    double shrinkage;
} FitWeights;

/* Uncorrelated weights for the usable slices of a window. */
FitWeights fit_weights_create(const Correlator *correlator, const Window *window);
void fit_weights_free(FitWeights *weights);

/* Makes the weights correlated, with the correlations between points multiplied by 1 - shrinkage.
 * Returns false if the correlation matrix is singular. */
bool fit_weights_correlate(FitWeights *weights, double shrinkage);

/* Applies the fit's weights to `values`, which has every slice of the window divided by
 * weights->unit. The usable slices move to the front. */
void fit_weights_apply(const FitWeights *weights, double *values);

/* Fills `data` with jackknife sample `row`, times the fit's weights. The sample's deviation from
 * the full data is first multiplied by `stretch`. `data` needs room for the whole fit range. */
void fit_weights_data(const FitWeights *weights, size_t row, double stretch, double *data);

/* A new matrix [samples][points] of jackknife deviations, each divided by its point's error. */
gsl_matrix *fit_weights_deviations(const FitWeights *weights);
