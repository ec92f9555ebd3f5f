/* The points of a window and their weights: chi2 is the squared length of a weighed residual.
 *
 * An uncorrelated metric divides each point by its error. A correlated one then turns to the
 * eigenvectors of the correlation matrix, and divides by the roots of the eigenvalues. */
#ifndef FIT_METRIC_H
#define FIT_METRIC_H

#include <gsl/gsl_matrix.h>

#include "fit/ansatz.h"
#include "fit/correlator.h"

typedef struct {
    const Correlator *correlator;
    Window window;
    size_t points;
    size_t *times;         /* [points]: the window's usable slices */
    double unit;           /* of the weighed data: the first point's error */
    double *weights;       /* [points]: unit / error */
    gsl_matrix *whitening; /* NULL if uncorrelated */
    size_t raised;         /* eigenvalues that the cut changed */
    double *scratch;
} Metric;

/* An uncorrelated metric. */
Metric metric_create(const Correlator *correlator, const Window *window);
void metric_free(Metric *metric);

/* Makes it correlated, raising eigenvalues to at least `cut` times the largest. Returns false if
 * the matrix is singular even so. */
bool metric_correlate(Metric *metric, double cut);

/* Weighs the values at the points, given in the metric's unit, in place. */
void metric_weigh(const Metric *metric, double *values);

/* The weighed data of one row of the correlator's jackknife. */
void metric_data(const Metric *metric, size_t row, double *data);

/* A new matrix [points][samples] of jackknife deviations, each divided by its point's error. */
gsl_matrix *metric_deviations(const Metric *metric);

#endif
