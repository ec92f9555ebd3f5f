/* The weight of a site with 2n line ends has the factor W(2n), the integral of
 * u^(n + N/2 - 1) exp(-u - lambda (u - 1)^2) over u = r^2. W overflows, so only its ratios are
 * kept. */
#pragma once

#include "kernel/phi4/field.h"
#include "kernel/run/fault.h"

typedef struct {
    double lambda;
    double half_components;
    int32_t count;
    double *ratio; /* R_n = W(2n + 2) / W(2n), which is also <r^2> on such a site */
} Weights;

static inline Weights weights_make(const Model *model)
{
    return (Weights){.lambda = model->lambda, .half_components = model->components / 2.0};
}

/* The lifted worm's rate of shrinking at a site with n >= 1: E = (n - 1 + N/2) / R_(n-1). */
static inline double weights_shrinking(const Weights *weights, uint32_t n)
{
    return (n - 1 + weights->half_components) / weights->ratio[n - 1];
}

/* Computes ratio[0..n] where missing. The table grows with the fullest site, so n has no cutoff. */
Fault weights_extend(Weights *weights, int32_t n);
void weights_free(Weights *weights);
