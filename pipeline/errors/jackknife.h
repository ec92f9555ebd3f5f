/* Jackknife samples of several quantities, each sample leaving out one bin of the data.
 *
 * Bins may differ in size. If sample i keeps the share k_i of the data, the variance is
 * sum k_i (x_i - x)^2, where x is the mean of the x_i with weights k_i. This is the usual formula
 * for equal bins, and is unbiased for a mean whatever their sizes. */
#pragma once

#include <stddef.h>

typedef struct {
    size_t count;   /* samples, at least 2 */
    size_t width;   /* quantities */
    double *kept;   /* [count] */
    double *values; /* [count + 1][width]: the samples, and then the values from all the data */
} Jackknife;

typedef struct {
    double value;
    double error;
} Estimate;

/* Zeroed. */
Jackknife jackknife_create(size_t count, size_t width);

/* Room for `width` functions of the quantities in `source`, to be filled in row by row. */
Jackknife jackknife_derive(const Jackknife *source, size_t width);
void jackknife_free(Jackknife *jackknife);

/* Row `count` has the values from all the data. */
static inline double *jackknife_row(const Jackknife *jackknife, size_t row)
{
    return jackknife->values + row * jackknife->width;
}

/* The error is NAN if the quantity is not finite in some sample, and exactly 0 if
 * it is constant. */
Estimate jackknife_estimate(const Jackknife *jackknife, size_t column);

/* Fills in sqrt(k_i) (x_i - x) for each sample. Covariances are dot products of these. */
void jackknife_deviations(const Jackknife *jackknife, size_t column, double *deviations);
