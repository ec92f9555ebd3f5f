/* The condensate and the susceptibility at any source that a set of runs covers.
 *
 * Runs whose histograms overlap form a group. Each group is solved alone, so a gap between two
 * spoils nothing that either covers. docs/reweighting.md has the method. */
#pragma once

#include "pipeline/reweight/counts.h"

/* Among many monomers the susceptibility is a small difference of large numbers. The slope is a
 * quieter estimate of it: the condensate's rise between two points either side, in ln(source). */
typedef enum {
    REWEIGHT_CONDENSATE,
    REWEIGHT_SUSCEPTIBILITY,
    REWEIGHT_SLOPE,
    REWEIGHT_QUANTITIES
} ReweightQuantity;

/* Returns the condensate, susceptibility and slope at each source, with one status for the three,
 * and warns of runs that cannot be trusted. The sources must be evenly spaced in the logarithm, and
 * the runs independent and different in no physics but the source. */
Quantities reweight(const Counts *runs, size_t run_count, const double *sources, size_t count);
