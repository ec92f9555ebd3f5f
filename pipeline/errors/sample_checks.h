/* The checks on one number's own jackknife samples: is its error one that can be trusted? They see
 * what the checks on the raw data cannot, such as a slow mode that only a fit brings out. */
#pragma once

#include "pipeline/errors/check.h"
#include "pipeline/errors/quantity.h"

/* With fewer independent bins, Student's distribution is over a fifth wider than the normal one. */
enum { FEWEST_BINS = 8 };

/* A bin is independent at this many tau. Bins of B rows miss the share tau / B of the variance, so
 * the error is then a tenth too small at most. */
#define TAUS_IN_A_BIN 5.0

/* Beyond this relative error, a nonlinear function of the data is far from normally distributed. */
#define NOISY_SHARE 0.25

/* What is known of a number. */
enum {
    IS_COLUMN_MEAN = 1, /* it is the plain mean of a column of a user's table */
    MUST_FLUCTUATE = 2, /* it comes from a run, and is not exact by construction */
    IS_NONLINEAR = 4,   /* it is a root, a logarithm or a ratio of noisy numbers */
    IS_DERIVED = 8      /* no check has yet looked at its own Monte Carlo history */
};

/* If a quantity is ok so far, gives it the status that its samples call for. `name` is for the
 * warning; it and `findings` may be NULL. */
void quantity_check(Quantity *quantity, uint32_t traits, const char *name, Findings *findings);
