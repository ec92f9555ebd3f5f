/* The weight of a site with n lines in and n out is W(2n), the integral of
 * u^n exp(-u - lambda (u - 1)^2) over u = r^2. W overflows, so only its ratios are kept. */
#pragma once

#include <stdint.h>

#include "kernel/run/fault.h"

/* Start from {.lambda = ...}. */
typedef struct {
    double lambda;
    int32_t count;
    double *ratio; /* R_n = W(2n + 2) / W(2n), which is also <r^2> on such a site */
} Weights;

/* Makes ratio[0..n] valid. The table grows with the most crowded site, so nothing
 * is ever clipped. */
Fault weights_reach(Weights *weights, int32_t n);
void weights_free(Weights *weights);
