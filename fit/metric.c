#include "fit/metric.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <gsl/gsl_blas.h>
#include <gsl/gsl_eigen.h>

#include "pipeline/base/memory.h"

/* Eigenvalues below this share of the largest are rounding errors. */
static const double SINGULAR = 1e-14;

Metric metric_create(const Correlator *correlator, const Window *window)
{
    const size_t most = window->tmax - window->tmin + 1;
    Metric metric = {.correlator = correlator,
                     .window = *window,
                     .times = memory_allocate(most, sizeof(size_t)),
                     .weights = memory_allocate(most, sizeof(double)),
                     .scratch = memory_allocate(most, sizeof(double))};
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
    free(metric->scratch);
    gsl_matrix_free(metric->whitening);
}

gsl_matrix *metric_deviations(const Metric *metric)
{
    const Correlator *correlator = metric->correlator;
    gsl_matrix *deviations =
        memory_require(gsl_matrix_alloc(metric->points, correlator->slices.count));
    for (size_t i = 0; i < metric->points; i++) {
        gsl_vector_view row = gsl_matrix_row(deviations, i);
        jackknife_deviations(&correlator->slices, metric->times[i], row.vector.data);
        gsl_vector_scale(&row.vector, 1 / correlator->estimates[metric->times[i]].error);
    }
    return deviations;
}

/* The eigenvectors of the correlation matrix, one to a row. */
static gsl_matrix *find_modes(const Metric *metric, gsl_vector *eigenvalues)
{
    const size_t points = metric->points;
    gsl_matrix *deviations = metric_deviations(metric);
    gsl_matrix *correlation = memory_require(gsl_matrix_calloc(points, points));
    gsl_matrix *modes = memory_require(gsl_matrix_alloc(points, points));
    gsl_eigen_symmv_workspace *workspace = memory_require(gsl_eigen_symmv_alloc(points));
    gsl_blas_dsyrk(CblasLower, CblasNoTrans, 1, deviations, 0, correlation);
    gsl_eigen_symmv(correlation, eigenvalues, modes, workspace);
    gsl_matrix_transpose(modes);
    gsl_eigen_symmv_free(workspace);
    gsl_matrix_free(correlation);
    gsl_matrix_free(deviations);
    return modes;
}

bool metric_correlate(Metric *metric, double cut)
{
    if (cut < SINGULAR && metric->points >= metric->correlator->slices.count)
        return false;
    gsl_vector_view eigenvalues = gsl_vector_view_array(metric->scratch, metric->points);
    metric->whitening = find_modes(metric, &eigenvalues.vector);
    const double largest = gsl_vector_max(&eigenvalues.vector);
    for (size_t i = 0; i < metric->points; i++) {
        const double eigenvalue = gsl_vector_get(&eigenvalues.vector, i);
        const double used = fmax(eigenvalue, cut * largest);
        if (used < SINGULAR * largest)
            return false;
        metric->raised += used > eigenvalue;
        gsl_vector_view mode = gsl_matrix_row(metric->whitening, i);
        gsl_vector_scale(&mode.vector, 1 / sqrt(used));
    }
    return true;
}

void metric_weigh(const Metric *metric, double *values)
{
    for (size_t i = 0; i < metric->points; i++)
        values[i] *= metric->weights[i];
    if (metric->whitening == NULL)
        return;
    memcpy(metric->scratch, values, metric->points * sizeof(double));
    const gsl_vector_view from = gsl_vector_view_array(metric->scratch, metric->points);
    gsl_vector_view to = gsl_vector_view_array(values, metric->points);
    gsl_blas_dgemv(CblasNoTrans, 1, metric->whitening, &from.vector, 0, &to.vector);
}

void metric_data(const Metric *metric, size_t row, double *data)
{
    const double *slices = jackknife_row(&metric->correlator->slices, row);
    for (size_t i = 0; i < metric->points; i++)
        data[i] = slices[metric->times[i]] / metric->unit;
    metric_weigh(metric, data);
}
