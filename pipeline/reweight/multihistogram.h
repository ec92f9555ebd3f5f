/* The multi-histogram equations of Ferrenberg and Swendsen, Phys. Rev. Lett. 63 (1989) 1195, for
 * Z(s) = sum over M of g(M) s^(2M). Runs r with counts n_r(M), N_r in all, at sources s_r give
 *
 *     g(M) = sum_r n_r(M) / D(M),    D(M) = sum_r N_r s_r^(2M) / Z(s_r).
 *
 * Z and D are kept as logarithms. Bin i stands for M = first + i. */
#pragma once

#include "pipeline/reweight/monomers.h"

typedef struct {
    size_t runs;
    const MonomerRun *const *members; /* [runs] */
    int32_t first;
    size_t width;   /* the bins that were seen, and an empty one at each end where M allows */
    double *counts; /* [runs][width] */
    double *totals; /* [width], summed over the runs */
    double *log_z;  /* [runs] */
    double *log_d;  /* [width] */
    double *shares; /* [runs][width]: each run's part of D */
} MultiHistogram;

/* The distribution of M at one source. */
typedef struct {
    double log_source;
    double log_z;
    double mean;
    double variance;
} Reweighted;

/* Each member must overlap with one before it. The list must outlive the result, which is yet to
 * be solved. */
MultiHistogram multihistogram_create(const MonomerRun *const *members, size_t runs);
void multihistogram_free(MultiHistogram *histogram);

/* Gives a run all its counts, or all but those of one block, for the next solution. */
void multihistogram_use_all(MultiHistogram *histogram, size_t run);
void multihistogram_leave_out(MultiHistogram *histogram, size_t run, size_t block);

/* Starts from the last solution. Returns false if the equations do not converge. */
bool multihistogram_solve(MultiHistogram *histogram);

Reweighted multihistogram_at(const MultiHistogram *histogram, double source);

/* The probability that one count in a bin stands for, at that source. */
double multihistogram_count_weight(const MultiHistogram *histogram, const Reweighted *at,
                                   size_t bin);
