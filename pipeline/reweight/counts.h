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
    double tilt; /* 2 ln(source) or 2 mu, times the stride: bin x has the weight e^(tilt x) */
    size_t width;
    size_t blocks;
    double *block_counts; /* [blocks][width]: each block's histogram */
    double *counts;       /* [width]: the histogram, summed over the blocks */
    double *firm_counts;  /* [width]: each bin's count without its largest block's share */
    double samples;       /* the sum of the counts */
    double unit;          /* the factor from the run file's weights to counts */
    double mean;          /* the mean number of monomer pairs, or the mean flux over the stride */
    double error;
    Binning binning; /* jackknife bins of one block each, and their autocorrelation */
    int32_t first;   /* the monomer pairs, or the flux over the stride, in the first bin */
    Status status;   /* for the caller to set, if it knows of a fault in the run */
} Counts;

/* Fills `run` from every `stride`-th bin of a run file's histograms, or refuses a run that has no
 * usable histogram. `name` must outlive the result. */
Outcome counts_prepare(const char *name, const Results *results, DistributionKind kind,
                       int32_t stride, Counts *run);
void counts_free(Counts *run);

/* The index of the merged block that holds the run file's block number `block`. */
static inline size_t counts_block(const Counts *run, size_t block)
{
    return block * run->blocks / (size_t)run->plan.blocks;
}

/* About how many independent samples two runs share: the sum over the bins of 1 / (1/a + 1/b), with
 * a and b their `firm_counts`. Its inverse is the variance of ln(Z_a / Z_b). */
double counts_overlap(const Counts *a, const Counts *b);

/* Sorts runs by source or mu, seed and algorithm, so that input order cannot affect rounding. */
void counts_sort(const Counts **runs, size_t count);

/* Whether the histograms of two runs overlap enough to be joined. */
typedef bool Linked(const Counts *a, const Counts *b);
/* Moves to the front the runs connected to the first by `linked` pairs; returns their number. */
size_t counts_gather(const Counts **runs, size_t count, Linked *linked);
