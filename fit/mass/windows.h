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
    double *weights; /* each fit's Akaike weight; if no fit is ok, the best has weight 1 */
    size_t best;     /* index of the fit with the mildest status, then best AIC or p-value */
    Status status;   /* the best fit's status, leaving aside any fault of the data */
    Findings findings;

    /* The best fit, with averages in place of its results. The spread between the windows is their
     * systematic error. A result is NAN unless the windows that have it hold most of the weight. */
    Fit average;
} Windows;

Window window_from(const WindowRange *range, size_t extent, size_t tmin);

Windows windows_fit(const Correlator *correlator, const FitMethod *method,
                    const WindowRange *range);
void windows_free(Windows *windows);

/* Whether the first fit describes its window better. It looks only at chi2, dof and p. */
bool window_prefers(const Fit *first, const Fit *second);

/* A scan of windows, with all that it was made from. */
typedef struct {
    const Correlator *correlator;
    const FitMethod *method;
    const WindowRange *range;
    const Windows *windows;
} Scan;

/* plateau.c: the verdict on a scan as a whole, which holds for each of its windows. */
Status plateau_check(const Scan *scan, Findings *findings);

/* For a scan whose model does not fit: an option with which it gives a mass, as the end of a
 * sentence; or NULL. The caller frees the text. */
char *plateau_suggest(const Scan *scan);
