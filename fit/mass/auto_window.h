/* Quick fits that choose their own window, on some of the slices of a long correlator. */
#pragma once

#include "fit/mass/fit.h"

typedef struct {
    Shape shape;
    size_t first_tmin, last_tmin;
} AutoWindow;

/* An uncorrelated fit. Of the windows that start within the search's range and have a constant, it
 * takes the one that the Akaike criterion prefers. If there is none, the window is all zeros and
 * the status says why. The caller frees the fit. */
Fit auto_window_fit(const Correlator *correlator, AutoWindow search);

/* Whether a cosh with no constant describes a folded correlator from some later start than `tmin`
 * on, and there falls to less than half. */
bool auto_window_decays(const Correlator *correlator, size_t tmin);
