/* Jackknife bins. Each sample leaves out one bin of one ensemble, and keeps all other data.
 *
 * Bins may differ in size. If sample i keeps the share k_i of its ensemble, the variance is
 * sum k_i (x_i - x)^2, where x is the mean of the x_i with weights k_i. This is the usual formula
 * for equal bins, and is unbiased for a mean whatever their sizes. Ensembles are independent, so
 * their variances add. */
#pragma once

#include "pipeline/errors/chains.h"

/* The bins of one ensemble. Two numbers are correlated if they share the same Jackknife object. */
typedef struct {
    size_t users;     /* how many Binnings refer to this object */
    size_t count;     /* the number of bins, at least 2 */
    double inflation; /* multiplies the variance: 2 tau_int if the bins are correlated, or else 1 */
    double rows;      /* the mean number of rows in a bin, or 0 if no --bin can change the bins */
    Chains chains;    /* which bins each Markov chain has */
    double kept[];    /* for each bin, the fraction of the data outside that bin */
} Jackknife;

/* The jackknife bins of every ensemble that a result depends on. All zeros means none. */
typedef struct {
    size_t samples; /* the number of bins in all ensembles together */
    size_t ensembles;
    Jackknife **jackknives;
} Binning;

/* Identifies a jackknife sample: all the data but one bin, or else all the data. */
typedef struct {
    const Jackknife *jackknife; /* the ensemble that loses a bin, or NULL for all the data */
    size_t ensemble, bin;       /* the indices of that ensemble in its Binning, and of the bin */
    size_t row;                 /* the sample's index; Binning.samples for all the data */
} Sample;

/* A new ensemble with `count` equal bins. */
Binning binning_create(size_t count);

/* Adds to `binning` the ensembles of `other` that it lacks. */
void binning_join(Binning *binning, const Binning *other);
void binning_free(Binning *binning);

/* Fills in sqrt(inflation * kept[i]) (x_i - mean) for the jackknife samples x_i, stored `stride`
 * apart. Variances and covariances are dot products of these deviations. */
void binning_deviations(const Binning *binning, const double *samples, size_t stride,
                        double *deviations);
