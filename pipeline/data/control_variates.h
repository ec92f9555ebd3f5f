/* Control variates: noise that the lifted worm's sum rules reveal is taken out of its sums. */
#pragma once

#include "kernel/measure/sums.h"

/* Corrects the improved estimators' sums in `count` rows of `width` columns, in place. Call it
 * once, on all the blocks of an ensemble, before binning. Expectation values do not change. */
void control_variates_subtract(const Plan *plan, double *rows, size_t count, size_t width);

/* The smallest p-value of the sum rules, from the raw sums. The rules hold in equilibrium, and a
 * number of monomers that rises or falls breaks them. */
double control_variates_p_value(const Plan *plan, const double *rows, size_t count, size_t width);
