#include "fit/lsq/weights.h"

#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_blas.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>

#include "pipeline/base/memory.h"

/* The covariance counts as singular if the other points explain all but this share of a point's
 * error. The square, 1e-12, is about what rounding leaves in a Cholesky factor. */
static const double SINGULAR = 1e-6;

FitWeights fit_weights_create(const Correlator *correlator, const Window *window)
{
    const size_t most = window->tmax - window->tmin + 1;
    FitWeights weights = {.correlator = correlator,
                          .window = *window,
                          .times = memory_allocate(most, sizeof(size_t)),
                          .factors = memory_allocate(most, sizeof(double))};
    for (size_t t = window->tmin; t <= window->tmax; t++) {
        if (!correlator->is_usable[t])
            continue;
        if (weights.points == 0)
            weights.unit = correlator->slices.items[t].error;
        weights.times[weights.points] = t;
        weights.factors[weights.points++] = weights.unit / correlator->slices.items[t].error;
    }
    return weights;
}

void fit_weights_free(FitWeights *weights)
{
    free(weights->times);
    free(weights->factors);
    gsl_matrix_free(weights->cholesky);
}

gsl_matrix *fit_weights_deviations(const FitWeights *weights)
{
    const Correlator *correlator = weights->correlator;
    const size_t samples = correlator->slices.binning.samples, points = weights->points;
    gsl_matrix *deviations = memory_require(gsl_matrix_alloc(samples, points));
    OWNED double *own = memory_allocate(samples, sizeof *own);
    for (size_t i = 0; i < points; i++) {
        quantity_deviations(&correlator->slices.items[weights->times[i]], own);
        for (size_t row = 0; row < samples; row++)
            deviations->data[row * points + i] =
                own[row] / correlator->slices.items[weights->times[i]].error;
    }
    return deviations;
}

bool fit_weights_correlate(FitWeights *weights, double shrinkage)
{
    if (shrinkage == 0 && weights->points >= weights->correlator->slices.binning.samples)
        return false;
    weights->shrinkage = shrinkage;
    weights->cholesky = memory_require(gsl_matrix_calloc(weights->points, weights->points));
    gsl_matrix *deviations = fit_weights_deviations(weights);
    gsl_blas_dsyrk(CblasLower, CblasTrans, 1 - shrinkage, deviations, 0, weights->cholesky);
    gsl_matrix_free(deviations);
    gsl_matrix_add_diagonal(weights->cholesky, shrinkage);
    const gsl_vector_view diagonal = gsl_matrix_diagonal(weights->cholesky);
    return gsl_linalg_cholesky_decomp1(weights->cholesky) == GSL_SUCCESS &&
           gsl_vector_min(&diagonal.vector) > SINGULAR;
}

WIDE_LOOPS void fit_weights_apply(const FitWeights *weights, double *values)
{
    const size_t points = weights->points;
    const size_t *times = weights->times, tmin = weights->window.tmin;
    for (size_t i = 0; times[points - 1] != tmin + points - 1 && i < points; i++)
        values[i] = values[times[i] - tmin];
#pragma omp simd
    for (size_t i = 0; i < points; i++)
        values[i] *= weights->factors[i];
    if (weights->cholesky == NULL)
        return;
    gsl_vector_view vector = gsl_vector_view_array(values, weights->points);
    gsl_blas_dtrsv(CblasLower, CblasNoTrans, CblasNonUnit, weights->cholesky, &vector.vector);
}

void fit_weights_data(const FitWeights *weights, size_t row, double stretch, double *data)
{
    const double *slices = quantities_row(&weights->correlator->slices, row);
    for (size_t t = weights->window.tmin; t <= weights->window.tmax; t++) {
        const double whole = weights->correlator->slices.items[t].value;
        data[t - weights->window.tmin] = (whole + stretch * (slices[t] - whole)) / weights->unit;
    }
    fit_weights_apply(weights, data);
}
