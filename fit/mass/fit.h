/* The fit of one window of a correlator. Every jackknife sample is fitted again, with the weights
 * of the whole data. A number that does not exist is NAN. */
#pragma once

#include "fit/mass/fit_checks.h"

typedef struct {
    Ansatz ansatz;
    bool is_correlated;
    double shrinkage; /* of the correlations, from 0 to 1 */
} FitMethod;

typedef struct {
    Window window;
    Status status; /* of the first mass and the wavenumber, if the data are sound */
    union {
        Estimate quantities[QUANTITY_COUNT];
        struct {
            Estimate mass;
            Estimate second_mass; /* NAN unless it passes the tests of the first */
            Estimate wavenumber;
            Estimate amplitude;
            Estimate constant; /* also where a mass is not found, unless it is too light */
        };
    };
    double chi2;
    double p;
    size_t dof;
} Fit;

/* A fit that has no numbers. */
Fit fit_failure(Status status);

/* If `samples` is not NULL, it receives a jackknife with a column for each Quantity, and from
 * COLUMN_CURVE on for the fitted function at each of the correlator's. The caller frees it. */
Fit fit_window(const Correlator *correlator, const FitMethod *method, const Window *window,
               Jackknife *samples);

/* Only chi2, dof, p and the values of the rates, at a fraction of the cost. */
Fit fit_preview(const Correlator *correlator, const FitMethod *method, const Window *window);
