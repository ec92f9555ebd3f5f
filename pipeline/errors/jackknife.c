#include "pipeline/errors/jackknife.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <gsl/gsl_blas.h>

#include "pipeline/base/memory.h"

/* The rows by which a walk down a column fetches in advance. */
enum { AHEAD = 32 };

Jackknife jackknife_create(size_t count, size_t width)
{
    return (Jackknife){.count = count,
                       .width = width,
                       .kept = memory_allocate(count, sizeof(double)),
                       .values = memory_allocate(count + 1, width * sizeof(double))};
}

Jackknife jackknife_derive(const Jackknife *source, size_t width)
{
    const Jackknife derived = jackknife_create(source->count, width);
    memcpy(derived.kept, source->kept, source->count * sizeof(double));
    return derived;
}

void jackknife_free(Jackknife *jackknife)
{
    free(jackknife->kept);
    free(jackknife->values);
    *jackknife = (Jackknife){0};
}

void jackknife_deviations(const Jackknife *jackknife, size_t column, double *deviations)
{
    /* Measured from one of the samples, equal samples leave no rounding error behind. */
    const double origin = jackknife->values[column];
    double sum = 0;
    for (size_t i = 0; i < jackknife->count; i++) {
        if (i + AHEAD < jackknife->count)
            __builtin_prefetch(jackknife_row(jackknife, i + AHEAD) + column);
        deviations[i] = jackknife_row(jackknife, i)[column] - origin;
        sum += jackknife->kept[i] * deviations[i];
    }
    const double mean = sum / (double)(jackknife->count - 1);
    for (size_t i = 0; i < jackknife->count; i++)
        deviations[i] = sqrt(jackknife->kept[i]) * (deviations[i] - mean);
}

Estimate jackknife_estimate(const Jackknife *jackknife, size_t column)
{
    OWNED double *deviations = memory_allocate(jackknife->count, sizeof(double));
    jackknife_deviations(jackknife, column, deviations);
    const gsl_vector_const_view view = gsl_vector_const_view_array(deviations, jackknife->count);
    const double value = jackknife_row(jackknife, jackknife->count)[column];
    const double error = gsl_blas_dnrm2(&view.vector);
    return (Estimate){value, isfinite(value) && isfinite(error) ? error : NAN};
}
