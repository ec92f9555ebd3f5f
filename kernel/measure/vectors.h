/* The inner loops of every correlator and fit. GSL's own BLAS takes one element at a time, and is
 * much slower. These loops give the same bits with any width of vector. */
#pragma once

#include <stddef.h>

static inline void add_scaled(double *restrict out, const double *restrict values, size_t count,
                              double factor)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        out[i] += factor * values[i];
}

static inline double dot(const double *first, const double *second, size_t count)
{
    double sums[8] = {0};
    size_t i = 0;
    for (; i + 8 <= count; i += 8)
#pragma GCC unroll 8
        for (size_t lane = 0; lane < 8; lane++)
            sums[lane] += first[i + lane] * second[i + lane];
    for (; i < count; i++)
        sums[0] += first[i] * second[i];
    return ((sums[0] + sums[2]) + (sums[4] + sums[6])) +
           ((sums[1] + sums[3]) + (sums[5] + sums[7]));
}

static inline void scale(double *values, size_t count, double factor)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        values[i] *= factor;
}
