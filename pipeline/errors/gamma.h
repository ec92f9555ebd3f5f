/* The Gamma method with automatic windowing: U. Wolff, Comput. Phys. Commun. 156 (2004) 143,
 * hep-lat/0306017. It takes O(N log N) time, however long the autocorrelation. Wolff's window is
 * the cutoff here, since a window is the slices of a fit. */
#pragma once

#include <stdbool.h>

#include "pipeline/errors/chains.h"

/* Wolff's S: the assumed ratio of the slowest mode's time to tau_int. */
#define GAMMA_DEFAULT_STAU 1.5

typedef struct {
    double error; /* of the mean; 0 if nothing deviates, and then tau is NAN */
    double tau;   /* 1/2 + the sum of rho up to the cutoff, and never below 1/2 */
    double tau_error;
    size_t cutoff;
    bool has_cutoff; /* if not, the sum runs over half of the longest chain */
    /* By how many of its errors the sum is below 1/2. Then error and tau are upper bounds. */
    double shortfall;
} Gamma;

/* For an observable's deviations from its mean over all chains, linearised if it is a ratio. */
Gamma gamma_method(Chains chains, const double *deviations, double stau);

/* The probability that chains of one ensemble would have means this far apart. It is NAN for one
 * chain, and for chains too short to have errors of their own. */
double gamma_agreement(Chains chains, const double *deviations);
