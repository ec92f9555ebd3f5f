/* One run's distribution of the monomer pairs or of the flux, made ready for reweighting.
 *
 * A run file holds summed weights on an arbitrary scale. Here they become counts of independent
 * samples, whose total is var(x) / error(<x>)^2, so that runs of any length and algorithm compare.
 */
#pragma once

#include "kernel/measure/results.h"
#include "pipeline/base/outcome.h"
#include "pipeline/errors/quantity.h"

typedef struct {
    const char *name; /* for messages */
    Plan plan;
    double tilt; /* the weight of a configuration in the bin x goes as e^(tilt x) */
    size_t width;
    size_t blocks;
    double *block_counts; /* [blocks][width] */
    double *counts;       /* [width], summed over the blocks */
    double *firm_counts;  /* [width], what is left of each count without its largest block */
    double samples;       /* the sum of the counts */
    double unit;          /* the counts that a weight of 1 became */
    double mean;          /* of x */
    double error;
    Binning binning; /* a bin for each block, whose autocorrelation inflates the variance */
    int32_t first;   /* the smallest x seen */
    Status status;   /* for the caller to set, if it knows of a fault in the run */
} Counts;

/* Takes every `stride`th bin of the run's histograms. It refuses a run that has no usable one.
 * `name` must outlive the result. */
Outcome counts_prepare(const char *name, const Results *results, DistributionKind kind,
                       int32_t stride, Counts *run);
void counts_free(Counts *run);

/* The block of the counts that one of the run's own went into. */
static inline size_t counts_block(const Counts *run, size_t block)
{
    return block * run->blocks / (size_t)run->plan.blocks;
}

/* About how many independent samples fall where both runs firmly have some. Its inverse is the
 * variance of the logarithm of the ratio of their partition functions. */
double counts_overlap(const Counts *a, const Counts *b);

/* Sorts runs in a way that does not depend on the order of the inputs, lest the rounding did. */
void counts_sort(const Counts **runs, size_t count);

/* Moves to the front of the list the runs that the first reaches through links, and counts them. */
typedef bool Linked(const Counts *a, const Counts *b);
size_t counts_gather(const Counts **runs, size_t count, Linked *linked);
