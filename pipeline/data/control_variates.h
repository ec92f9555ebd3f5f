/* Control variates: reduces noise by subtracting combinations of sums that average to zero. */
#pragma once

#include "kernel/measure/sums.h"

/* Corrects the improved estimators' sums in `count` rows of `width` columns, in place. Call it
 * once, on all the blocks of an ensemble, before binning. Expectation values do not change. */
void control_variates_subtract(const Plan *plan, double *rows, size_t count, size_t width);

/* The smallest p-value of the sum rules: identities between the worm's raw sums that hold in
 * equilibrium, and fail while the number of monomers drifts. */
double control_variates_p_value(const Plan *plan, const double *rows, size_t count, size_t width);
