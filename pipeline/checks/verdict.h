/* One number of one run, as worm-jack would print it, for a program that must act on it. */
#pragma once

#include "pipeline/data/dataset.h"

typedef struct {
    Estimate estimate;
    Status status;
} Verdict;

/* Of the observable's best estimator, at the slice `t`, which is -1 for a scalar. It says
 * nothing, unless it refuses the name or the slice. */
Outcome verdict_of_observable(const Results *run, const char *path, const char *name, int64_t t,
                              Verdict *verdict);

/* Refuses the same before a run has begun. */
Outcome verdict_check_name(const Plan *plan, const char *path, const char *name, int64_t t);
