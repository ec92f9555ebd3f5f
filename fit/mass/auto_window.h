/* Quick fits that choose their own window, on some of the slices of a long correlator. */
#pragma once

#include "fit/mass/fit.h"

typedef struct {
    Shape shape;
    size_t first_tmin, last_tmin;
} AutoWindow;

/* An uncorrelated fit on the range that the Akaike criterion prefers, among those with tmin within
 * the limits of `search` that determine the constant. If there is none, the range is all zeros and
 * the status says why. The caller frees the fit. */
Fit auto_window_fit(const Correlator *correlator, AutoWindow search);

/* Whether a cosh with no constant fits a folded correlator on some window that starts at `tmin` or
 * later, and the correlator falls to less than half across that window. */
bool auto_window_decays(const Correlator *correlator, size_t tmin);
