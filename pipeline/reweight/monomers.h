/* One run's distribution of M, the number of monomer pairs, made ready for reweighting.
 *
 * A run file holds summed weights on an arbitrary scale. Here they become counts of independent
 * samples, whose total is var(M) / error(<M>)^2, so that runs of any length
 * and algorithm compare. */
#pragma once

#include "kernel/measure/results.h"
#include "pipeline/base/outcome.h"
#include "pipeline/stats/status.h"

typedef struct {
    const char *name; /* for messages */
    Plan plan;
    size_t width;
    size_t blocks;
    double *block_counts; /* [blocks][width] */
    double *counts;       /* [width], summed over the blocks */
    double *firm_counts;  /* [width], what is left of each count without its largest block */
    double samples;       /* the sum of the counts */
    double mean;          /* of M */
    double error;
    double inflation; /* 2 tau_int of the blocks, by which their jackknife variance is too small */
    int32_t first;    /* the smallest M seen */
    Status status;    /* for the caller to set, if it knows of a fault in the run */
} MonomerRun;

/* Refuses a run that has no usable histogram. `name` must outlive the result. */
Outcome monomers_prepare(const char *name, const Results *results, MonomerRun *run);
void monomers_free(MonomerRun *run);

/* About how many independent samples fall where both runs firmly have some. Its inverse is the
 * variance of the logarithm of the ratio of their partition functions. */
double monomers_overlap(const MonomerRun *a, const MonomerRun *b);
