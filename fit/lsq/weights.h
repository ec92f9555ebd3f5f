/* The points of a window and their weights: chi2 is the squared length of a weighed residual.
 *
 * An uncorrelated metric divides each point by its error. A correlated one then divides by the
 * Cholesky factor of the correlation matrix. */
#pragma once

#include <gsl/gsl_matrix.h>

#include "fit/lsq/ansatz.h"
#include "fit/lsq/correlator.h"

typedef struct {
    const Correlator *correlator;
    Window window;
    size_t points;
    size_t *times;      /* [points]: the window's usable slices */
    double unit;        /* of the weighed data: the first point's error */
    double *weights;    /* [points]: unit / error */
    gsl_matrix *factor; /* in the lower triangle; NULL if uncorrelated */
    double shrinkage;
} Metric;

/* An uncorrelated metric. */
Metric metric_create(const Correlator *correlator, const Window *window);
void metric_free(Metric *metric);

/* Makes it correlated, with the correlations between points multiplied by 1 - shrinkage. Returns
 * false if the matrix is singular. */
bool metric_correlate(Metric *metric, double shrinkage);

/* Takes the points out of values at all the window's slices, given in the metric's unit, and weighs
 * them, in place. */
void metric_weigh(const Metric *metric, double *values);

/* The weighed data of one row of the correlator's jackknife, with its distance from the whole data
 * multiplied by `stretch`. It needs room for all the window's slices. */
void metric_data(const Metric *metric, size_t row, double stretch, double *data);

/* A new matrix [samples][points] of jackknife deviations, each divided by its point's error. */
gsl_matrix *metric_deviations(const Metric *metric);
