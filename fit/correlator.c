#include "fit/correlator.h"

#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_cdf.h>

#include "pipeline/base/memory.h"

/* The chance that an even correlator is taken for an uneven one. */
static const double FALSE_ALARM = 1e-5;

/* A relative difference that a table's last digits may account for. */
static const double ROUNDING = 1e-5;

Correlator correlator_create(const Jackknife *source, size_t offset, size_t length, size_t extent,
                             bool fold)
{
    const size_t width = fold ? extent / 2 + 1 : extent;
    const Correlator correlator = {.extent = extent,
                                   .is_folded = fold,
                                   .slices = jackknife_derive(source, width),
                                   .estimates = memory_allocate(width, sizeof(Estimate)),
                                   .is_usable = memory_allocate(width, sizeof(bool))};
    for (size_t row = 0; row <= source->count; row++) {
        const double *from = jackknife_row(source, row) + offset;
        double *to = jackknife_row(&correlator.slices, row);
        for (size_t t = 0; t < width; t++)
            to[t] = width < length && t > 0 ? (from[t] + from[extent - t]) / 2 : from[t];
    }
    for (size_t t = 0; t < width; t++) {
        correlator.estimates[t] = jackknife_estimate(&correlator.slices, t);
        correlator.is_usable[t] = isnormal(correlator.estimates[t].error);
    }
    return correlator;
}

void correlator_free(Correlator *correlator)
{
    jackknife_free(&correlator->slices);
    jackknife_free(&correlator->background);
    free(correlator->estimates);
    free(correlator->is_usable);
}

size_t correlator_column(const Correlator *correlator, size_t t)
{
    return t < correlator->slices.width ? t : correlator->extent - t;
}

bool correlator_is_even(const Jackknife *source, size_t offset, size_t extent)
{
    const double limit =
        gsl_cdf_tdist_Qinv(FALSE_ALARM / (double)extent, (double)source->count - 1);
    const double *values = jackknife_row(source, source->count) + offset;
    SCOPED(jackknife_free) Jackknife differences = jackknife_derive(source, 1);
    bool is_even = true;
    for (size_t t = 1; 2 * t < extent && is_even; t++) {
        for (size_t row = 0; row <= source->count; row++) {
            const double *slices = jackknife_row(source, row) + offset;
            differences.values[row] = slices[t] - slices[extent - t];
        }
        const Estimate odd = jackknife_estimate(&differences, 0);
        is_even = !(fabs(odd.value) > limit * odd.error + ROUNDING * fabs(values[t]));
    }
    return is_even;
}
