#include "fit/lsq/weights.h"

#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_blas.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>

#include "pipeline/base/memory.h"

/* A point of which less than this share of the error is its own follows from the others. */
static const double SINGULAR = 1e-6;

Metric metric_create(const Correlator *correlator, const Window *window)
{
    const size_t most = window->tmax - window->tmin + 1;
    Metric metric = {.correlator = correlator,
                     .window = *window,
                     .times = memory_allocate(most, sizeof(size_t)),
                     .weights = memory_allocate(most, sizeof(double))};
    for (size_t t = window->tmin; t <= window->tmax; t++) {
        if (!correlator->is_usable[t])
            continue;
        if (metric.points == 0)
            metric.unit = correlator->estimates[t].error;
        metric.times[metric.points] = t;
        metric.weights[metric.points++] = metric.unit / correlator->estimates[t].error;
    }
    return metric;
}

void metric_free(Metric *metric)
{
    free(metric->times);
    free(metric->weights);
    gsl_matrix_free(metric->factor);
}

gsl_matrix *metric_deviations(const Metric *metric)
{
    const Correlator *correlator = metric->correlator;
    const size_t samples = correlator->slices.count, points = metric->points;
    gsl_matrix *deviations = memory_require(gsl_matrix_alloc(samples, points));
    OWNED double *own = memory_allocate(samples, sizeof *own);
    for (size_t i = 0; i < points; i++) {
        jackknife_deviations(&correlator->slices, metric->times[i], own);
        for (size_t row = 0; row < samples; row++)
            deviations->data[row * points + i] =
                own[row] / correlator->estimates[metric->times[i]].error;
    }
    return deviations;
}

bool metric_correlate(Metric *metric, double shrinkage)
{
    if (shrinkage == 0 && metric->points >= metric->correlator->slices.count)
        return false;
    metric->shrinkage = shrinkage;
    metric->factor = memory_require(gsl_matrix_calloc(metric->points, metric->points));
    gsl_matrix *deviations = metric_deviations(metric);
    gsl_blas_dsyrk(CblasLower, CblasTrans, 1 - shrinkage, deviations, 0, metric->factor);
    gsl_matrix_free(deviations);
    gsl_matrix_add_diagonal(metric->factor, shrinkage);
    const gsl_vector_view diagonal = gsl_matrix_diagonal(metric->factor);
    return gsl_linalg_cholesky_decomp1(metric->factor) == GSL_SUCCESS &&
           gsl_vector_min(&diagonal.vector) > SINGULAR;
}

WIDE_LOOPS void metric_weigh(const Metric *metric, double *values)
{
    const size_t points = metric->points;
    const size_t *times = metric->times, tmin = metric->window.tmin;
    for (size_t i = 0; times[points - 1] != tmin + points - 1 && i < points; i++)
        values[i] = values[times[i] - tmin];
#pragma omp simd
    for (size_t i = 0; i < points; i++)
        values[i] *= metric->weights[i];
    if (metric->factor == NULL)
        return;
    gsl_vector_view vector = gsl_vector_view_array(values, metric->points);
    gsl_blas_dtrsv(CblasLower, CblasNoTrans, CblasNonUnit, metric->factor, &vector.vector);
}

void metric_data(const Metric *metric, size_t row, double stretch, double *data)
{
    const double *slices = jackknife_row(&metric->correlator->slices, row);
    for (size_t t = metric->window.tmin; t <= metric->window.tmax; t++) {
        const double whole = metric->correlator->estimates[t].value;
        data[t - metric->window.tmin] = (whole + stretch * (slices[t] - whole)) / metric->unit;
    }
    metric_weigh(metric, data);
}
