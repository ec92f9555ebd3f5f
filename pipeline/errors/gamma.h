/* The Gamma method with automatic windowing: U. Wolff, Comput. Phys. Commun. 156 (2004) 143,
 * hep-lat/0306017. It takes O(N log N) time for N samples. Wolff's window W is called the cutoff
 * here, since "window" means a fit's range of time slices. */
#pragma once

#include <stdbool.h>

#include "pipeline/errors/chains.h"

/* Wolff's S: the assumed ratio of the slowest mode's time to tau_int. */
#define GAMMA_DEFAULT_STAU 1.5

typedef struct {
    double error; /* the error of the mean; 0 for a constant series, whose tau is NAN */
    double tau;   /* tau_int = 1/2 + the autocorrelation summed to the cutoff; at least 1/2 */
    double tau_error;
    size_t cutoff;
    bool has_cutoff; /* false if no cutoff was found within half of the longest chain */
    /* By how many errors the summed tau_int fell below 1/2, as for anticorrelated data. */
    double shortfall;
} Gamma;

/* The error and tau_int of an observable, from its deviations from the mean over all chains. A
 * ratio must be linearised first. `stau` is Wolff's S. */
Gamma gamma_method(Chains chains, const double *deviations, double stau);

/* The probability that chains of one ensemble would have means this far apart. It is NAN for one
 * chain, and for chains too short to have errors of their own. */
double gamma_agreement(Chains chains, const double *deviations);
