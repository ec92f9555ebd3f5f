#include "fit/lsq/pvalue.h"

#include <math.h>

#include <gsl/gsl_blas.h>
#include <gsl/gsl_cdf.h>

#include "kernel/measure/vectors.h"
#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"

double goodness_correlated(double chi2, size_t dof, size_t samples)
{
    const double used = (double)dof, spare = (double)(samples - dof);
    return gsl_cdf_fdist_Q(chi2 / used * spare / (double)(samples - 1), used, spare);
}

/* The traces of a covariance and of its square. */
typedef struct {
    double first;
    double second;
} Traces;

/* Of the covariance of these rows, which shares its traces with that of the columns. */
WIDE_LOOPS static Traces find_traces(const gsl_matrix *rows)
{
    Traces traces = {0};
    for (size_t i = 0; i < rows->size1; i++)
        for (size_t j = 0; j <= i; j++) {
            const double product = dot(gsl_matrix_const_ptr(rows, i, 0),
                                       gsl_matrix_const_ptr(rows, j, 0), rows->size2);
            traces.first += j < i ? 0 : product;
            traces.second += (j < i ? 2 : 1) * product * product;
        }
    return traces;
}

/* Of the covariance of the residuals. */
static Traces residual_traces(const Projection *projection)
{
    gsl_matrix *by_sample = metric_deviations(projection->metric);
    const size_t samples = by_sample->size1, points = by_sample->size2;
    for (size_t i = 0; i < samples; i++)
        projection_remove_fit(projection, gsl_matrix_ptr(by_sample, i, 0));
    gsl_matrix *by_point =
        points < samples ? memory_require(gsl_matrix_alloc(points, samples)) : NULL;
    if (by_point != NULL)
        gsl_matrix_transpose_memcpy(by_point, by_sample);
    const Traces traces = find_traces(by_point != NULL ? by_point : by_sample);
    gsl_matrix_free(by_point);
    gsl_matrix_free(by_sample);
    return traces;
}

double goodness_uncorrelated(const Projection *projection)
{
    const Metric *metric = projection->metric;
    /* Such residuals are our own. */
    if (sqrt(projection->chi2) <= ROUNDING * cblas_dnrm2((int)metric->points, projection->data, 1))
        return 1;
    const Traces traces = residual_traces(projection);
    if (!(traces.first > 0))
        return 0;
    /* The trace of the square, less its bias (Bai and Saranadasa, 1996). */
    const double n = (double)metric->correlator->slices.count - 1;
    const double squared = traces.first * traces.first;
    const double second = (traces.second - squared / n) * n * n / ((n + 2) * (n - 1));
    const double dof = (double)(metric->points - ansatz_parameters(projection->ansatz));
    const double modes = second > squared / dof ? fmax(1, squared / second) : dof;
    return gsl_cdf_fdist_Q(projection->chi2 / traces.first, modes, modes * n);
}
