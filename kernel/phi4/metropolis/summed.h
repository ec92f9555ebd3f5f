/* Site weights with the neutral monomer pairs q summed over (`sum_q`). The paper's sum is the
 * weight at q = 0 times
 *
 *     F(n, p) = sum over q of (source / 2)^2q  p! / ((p + q)! q!)  R_n ... R_(n+q-1)
 *
 * for a site with n lines in and out at q = 0, and p = |charge| monomers. */
#pragma once

#include "kernel/phi4/weights.h"

typedef struct {
    double site_ratio;    /* R_n F(n + 1, p) / F(n, p) */
    double monomer_ratio; /* F(n, p + 1) / F(n, p) */
    double mean;          /* of q */
    double variance;
} SummedSite;

/* Start from {.source = ...}. */
typedef struct {
    double source;
    int32_t rows;
    int32_t columns;
    SummedSite *sites;
} Summed;

/* Makes the entries up to (n, p) valid. */
Fault summed_extend(Summed *summed, Weights *weights, int32_t n, int32_t p);
void summed_free(Summed *summed);

static inline const SummedSite *summed_at(const Summed *summed, int32_t n, int32_t p)
{
    return &summed->sites[(int64_t)n * summed->columns + p];
}
