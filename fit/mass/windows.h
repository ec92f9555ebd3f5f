/* Fits for a range of tmin, and their average by Akaike weights (Jay and Neil, arXiv:2008.01069).
 *
 * A window's weight is exp(-AIC / 2), with AIC = chi2 + 2 parameters + 2 slices left out. That
 * needs a chi2 with its textbook distribution, which neither an uncorrelated fit gives nor one with
 * an estimated covariance. So we use the textbook chi2 that has the fit's p-value. */
#pragma once

#include "fit/mass/fit.h"

/* Windows that start at `first` to `last`, and end at `tmax` or, if that is 0, at extent - tmin. */
typedef struct {
    size_t first;
    size_t last;
    size_t tmax;
    size_t most; /* if not 0, no more windows than this: the later starts are thinned out */
} WindowRange;

typedef struct {
    size_t count;
    Fit *fits;
    double *weights; /* shared by the fits that are ok; if there are none, all on the best */
    size_t best;     /* of the fits with the best status, the one with the best AIC or p-value */
    Status status;   /* of the best, but for the faults of the data, which each fit has too */
} Windows;

typedef struct {
    Estimate estimate; /* with both errors added in quadrature */
    double statistical_error;
    double window_error;
} Average;

Window window_from(const WindowRange *range, size_t extent, size_t tmin);

Windows windows_fit(const Correlator *correlator, const FitMethod *method,
                    const WindowRange *range);
void windows_free(Windows *windows);

/* Over the windows that have the quantity; NAN unless they hold most of the weight. */
Average windows_average(const Windows *windows, Quantity quantity);

/* The jackknife of the averages, with a column for each Quantity. Its samples are the windows' own,
 * averaged with fixed weights, and then spread out so that they give the whole error. */
Jackknife windows_samples(const Windows *windows, const Correlator *correlator,
                          const FitMethod *method);

/* The best window, with the averages in place of its quantities. */
Fit windows_summary(const Windows *windows);

/* Whether the first fit describes its window better. Fits need only chi2, dof and p. */
bool window_prefers(const Fit *first, const Fit *second);
