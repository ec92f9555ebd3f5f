/* Jackknife bins. Each sample leaves out one bin of one ensemble, and keeps all other data.
 *
 * Bins may differ in size. If sample i keeps the share k_i of its ensemble, the variance is
 * sum k_i (x_i - x)^2, where x is the mean of the x_i with weights k_i. This is the usual formula
 * for equal bins, and is unbiased for a mean whatever their sizes. Ensembles are independent, so
 * their variances add. */
#pragma once

#include <stddef.h>

/* The bins of one ensemble. Two numbers are correlated if they share the same Jackknife object. */
typedef struct {
    size_t users;     /* how many Binnings refer to this object */
    size_t count;     /* the number of bins, at least 2 */
    double inflation; /* multiplies the variance: 2 tau_int if the bins are correlated, or else 1 */
    double rows;      /* the mean number of rows in a bin, or 0 if no --bin can change the bins */
    double kept[];    /* the share of the data that is left without each bin */
} Jackknife;

/* The ensembles that some numbers depend on. All zeros means none. */
typedef struct {
    size_t samples; /* the number of bins in all ensembles together */
    size_t ensembles;
    Jackknife **jackknives;
} Binning;

/* Says which data a value is computed from: all of them, or all but one bin. */
typedef struct {
    const Jackknife *jackknife; /* the ensemble that loses a bin, or NULL for all the data */
    size_t ensemble, bin;       /* the indices of that ensemble in its Binning, and of the bin */
    size_t row;                 /* the sample's index in the Binning; the last means all the data */
} Sample;

/* A new ensemble with `count` equal bins. */
Binning binning_create(size_t count);

/* Adds to `binning` the ensembles of `other` that it lacks. */
void binning_join(Binning *binning, const Binning *other);
void binning_free(Binning *binning);

/* From the samples x_i, `stride` apart, fills in sqrt(inflation kept_i) (x_i - mean). Variances and
 * covariances are dot products of these deviations. */
void binning_deviations(const Binning *binning, const double *samples, size_t stride,
                        double *deviations);
