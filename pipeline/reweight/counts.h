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
    const char *name; /* the run file's path, for messages */
    Plan plan;
    double tilt; /* the weight of a configuration in the bin x goes as e^(tilt x) */
    size_t width;
    size_t blocks;
    double *block_counts; /* [blocks][width]: each block's histogram of x */
    double *counts;       /* [width]: the histogram of x, summed over the blocks */
    double *firm_counts;  /* [width]: each count without the block that adds most to it */
    double samples;       /* the sum of the counts */
    double unit;          /* the factor from the run file's weights to counts */
    double mean;          /* the mean of the histogram's variable x */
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

/* The index of the merged block that holds the run file's block number `block`. */
static inline size_t counts_block(const Counts *run, size_t block)
{
    return block * run->blocks / (size_t)run->plan.blocks;
}

/* About how many independent samples two runs share: the sum over x of 1 / (1/a + 1/b), with their
 * firm_counts. Its inverse is the variance of ln(Z_a / Z_b). */
double counts_overlap(const Counts *a, const Counts *b);

/* Sorts runs by tilt, seed and algorithm, so that rounding does not depend on the inputs' order. */
void counts_sort(const Counts **runs, size_t count);

/* counts_gather() moves to the front of the list the runs that are connected to the first by a
 * chain of `linked` pairs, and returns their number. */
typedef bool Linked(const Counts *a, const Counts *b);
size_t counts_gather(const Counts **runs, size_t count, Linked *linked);
