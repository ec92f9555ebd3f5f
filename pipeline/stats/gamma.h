/* The Gamma method with automatic windowing: U. Wolff, Comput. Phys. Commun. 156 (2004) 143,
 * hep-lat/0306017. It takes O(N log N) time, however long the autocorrelation. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Wolff's S: the assumed ratio of the slowest mode's time to tau_int. */
#define GAMMA_DEFAULT_STAU 1.5

/* An observable's deviations from its mean over all replicas, linearised if it is a ratio. */
typedef struct {
    size_t replicas;
    const size_t *lengths; /* [replicas], none of them 0 */
    const double *values;  /* one replica after another */
} Deviations;

typedef struct {
    double error; /* of the mean; 0 if nothing deviates, and then tau is NAN */
    double tau;   /* 1/2 + the sum of rho up to the window, and never below 1/2 */
    double tau_error;
    size_t window;
    bool window_found;   /* if not, the window is half of the longest replica */
    bool anticorrelated; /* the sum is clearly below 1/2, so error and tau are upper bounds */
} Gamma;

Gamma gamma_analyse(const Deviations *deviations, double stau);

/* The probability that replicas of one ensemble would have means this far apart. It is NAN for one
 * replica, and for replicas too short to have errors of their own. */
double gamma_replica_agreement(const Deviations *deviations, double stau);
