/* The fit of one window of a correlator. Every jackknife sample is fitted again, with the weights
 * of the whole data. A number that does not exist is NAN. */
#pragma once

#include "fit/ansatz.h"
#include "fit/correlator.h"

/* The verdict on the first mass, from best to worst. */
typedef enum {
    FIT_OK,
    FIT_POOR,       /* the p-value is below FIT_LEAST_P */
    FIT_NOISY,      /* the error is more than a quarter of the mass */
    FIT_NO_SIGNAL,  /* the term's fall across the window may be noise */
    FIT_UNSTABLE,   /* some jackknife sample has no mass */
    FIT_NO_MINIMUM, /* chi2 is least for a mass of zero or infinity */
    FIT_SINGULAR,   /* the covariance cannot be inverted */
    FIT_FEW_POINTS, /* no more usable slices than parameters */
    FIT_STATUS_COUNT,
} FitStatus;

extern const char *const fit_status_names[FIT_STATUS_COUNT];

#define FIT_LEAST_P 1e-3

typedef struct {
    Ansatz ansatz;
    bool is_correlated;
    double shrinkage; /* of the correlations, from 0 to 1 */
} FitMethod;

typedef struct {
    Window window;
    FitStatus status;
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
