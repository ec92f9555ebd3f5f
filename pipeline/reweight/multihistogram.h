/* The multi-histogram equations of Ferrenberg and Swendsen, Phys. Rev. Lett. 63 (1989) 1195, for
 * Z(k) = sum over x of g(x) e^(kx). Runs r with counts n_r(x), N_r in all, at tilts k_r give
 *
 *     g(x) = sum_r n_r(x) / D(x),    D(x) = sum_r N_r e^(k_r x) / Z(k_r).
 *
 * Z and D are kept as logarithms. Bin i stands for x = first + i. */
#pragma once

#include "pipeline/reweight/counts.h"

/* A result inherits a run's bad status if the run gives over this fraction of its weight. This is a
 * judgement, held by reweight.bats: a smaller fraction flags more good points. */
#define TAINTING_SHARE 0.01

typedef struct {
    size_t runs;
    const Counts *const *members; /* the histogram of each run */
    int32_t first;
    size_t width;   /* number of bins: those seen, and an empty one at each end unless that is -1 */
    double *counts; /* [runs][width]: each run's count in each bin */
    double *totals; /* [width]: each bin's counts, summed over the runs */
    double *log_z;  /* [runs]: ln Z at the source or mu of each run */
    double *offsets; /* [runs]: ln(N / Z), where N is the run's total count */
    double *log_d;   /* [width]: ln of the multi-histogram denominator in each bin */
    double *shares;  /* [runs][width]: each run's fraction of each bin's denominator */
} MultiHistogram;

/* The distribution of monomer pairs or flux x, reweighted to the factor e^(tilt x). */
typedef struct {
    double tilt;
    double log_z;
    double mean;
    double variance;
} Reweighted;

/* Sets up the equations, unsolved. Each run in `members` must overlap with an earlier one, and the
 * list must outlive the result. */
MultiHistogram multihistogram_create(const Counts *const *members, size_t runs);
void multihistogram_free(MultiHistogram *histogram);

/* Resets a run's counts for the next solution, leaving out its blocks `first` to `end` - 1. */
void multihistogram_leave_out(MultiHistogram *histogram, size_t run, size_t first, size_t end);

/* Solves for every run's Z, starting from the last solution. Returns false without convergence. */
bool multihistogram_solve(MultiHistogram *histogram);

Reweighted multihistogram_at(const MultiHistogram *histogram, double tilt);

/* The probability that one count in `bin` contributes after reweighting: e^(kx) / (D(x) Z(k)),
 * where x is the bin's value, k is `at->tilt`, and D is the multi-histogram denominator. */
double multihistogram_count_weight(const MultiHistogram *histogram, const Reweighted *at,
                                   size_t bin);

/* The status of a run in a solved histogram, with a warning if it is too short or disagrees. */
Status multihistogram_judge(const MultiHistogram *histogram, size_t run);
