/* The checks on one number's own jackknife samples: is its error one that can be trusted? They see
 * what the checks on the raw data cannot, such as a slow mode that only a fit brings out. */
#pragma once

#include "pipeline/errors/check.h"
#include "pipeline/errors/quantity.h"

/* The fewest bins for a usable error: below it, Student's t is over 20% wider than a Gaussian. */
enum { FEWEST_BINS = 8 };

/* Bins count as independent from this many tau_int on. Bins of B rows miss the fraction tau_int / B
 * of the variance, so the error is then at most 10% too small. */
#define TAUS_IN_A_BIN 5.0

/* The worm rounds its probabilities to 2^-31, so no number from a run is more precise than this
 * share of it. */
#define STEP_ROUNDING 1e-9

/* Beyond this relative error, a nonlinear function of the data is far from normally distributed. */
#define NOISY_SHARE 0.25

/* Bits that describe a result, and so select the checks on its jackknife samples. */
enum {
    IS_COLUMN_MEAN = 1, /* the plain mean of a column of a user's table */
    MUST_FLUCTUATE = 2, /* a run's observable that is not exact by construction */
    IS_NONLINEAR = 4,   /* a root, a logarithm or a ratio of noisy numbers */
    IS_DERIVED = 8      /* a derived result, not yet tested for autocorrelation */
};

/* Tests the jackknife samples of a quantity whose status is ok, and updates the status. `rival` is
 * another estimate of the same number, and `name` is for the warning. Both may be NULL, and so may
 * `findings`. */
void quantity_check(Quantity *quantity, uint32_t traits, const Quantity *rival, const char *name,
                    Findings *findings);
