/* The fit of one window of a correlator. Every jackknife sample is fitted again, with the weights
 * of the whole data. A number that does not exist is NAN. */
#pragma once

#include "fit/ansatz.h"
#include "fit/correlator.h"

#define FIT_LEAST_P 1e-3

/* Beyond this relative error a mass is far from normally distributed. */
#define FIT_NOISY 0.25

typedef struct {
    Ansatz ansatz;
    bool is_correlated;
    double shrinkage; /* of the correlations, from 0 to 1 */
} FitMethod;

typedef struct {
    Window window;
    Status status; /* of the first mass, if the data are sound */
    Estimate mass;
    Estimate second_mass; /* NAN unless it passes the tests of the first */
    Estimate amplitude;
    Estimate constant; /* also where a mass is not found, unless that is because it is too light */
    double chi2;
    double p;
    size_t dof;
} Fit;

/* If `curve` is not NULL, it receives the fitted function at each of the correlator's columns. */
Fit fit_window(const Correlator *correlator, const FitMethod *method, const Window *window,
               Estimate *curve);

/* Only chi2, dof and p, at a fraction of the cost. */
Fit fit_preview(const Correlator *correlator, const FitMethod *method, const Window *window);
