/* Quick fits that choose their own window, on some of the slices of a long correlator. */
#pragma once

#include "fit/mass/fit.h"

typedef struct {
    Shape shape;
    size_t first_tmin, last_tmin;
} Survey;

/* An uncorrelated fit. Of the windows that start within the survey's range and have a constant, it
 * takes the one that the Akaike criterion prefers. If there is none, the window is all zeros and
 * the status says why. */
Fit survey_fit(const Correlator *correlator, Survey survey);

/* Whether a cosh with no constant describes a folded correlator from some later start than `tmin`
 * on, and there falls to less than half. */
bool survey_decays(const Correlator *correlator, size_t tmin);
