/* Quick fits that choose their own window, on some of the slices of a long correlator. */
#pragma once

#include "fit/fit.h"

/* An uncorrelated fit of cosh+const, or of exp2+const if the correlator is not folded. Of the
 * windows that start by `last_tmin` and have a constant, it takes the one that the Akaike criterion
 * prefers. If there is none, the window is all zeros and the status says why. */
Fit survey_fit(const Correlator *correlator, size_t last_tmin);

/* Whether a cosh with no constant describes a folded correlator from some later start than `tmin`
 * on, and there falls to less than half. */
bool survey_decays(const Correlator *correlator, size_t tmin);
