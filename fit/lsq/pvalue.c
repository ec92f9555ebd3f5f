/* P-values: the probability of so large a chi2 if the ansatz is right. Both kinds allow for a
 * covariance that is itself estimated from the samples. */
#include "fit/lsq/solver.h"

#include <math.h>

#include <gsl/gsl_blas.h>
#include <gsl/gsl_cdf.h>

#include "kernel/measure/vectors.h"
#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"

double pvalue_correlated(double chi2, size_t dof, size_t samples)
{
    const double used = (double)dof, spare = (double)(samples - dof);
    return gsl_cdf_fdist_Q(chi2 / used * spare / (double)(samples - 1), used, spare);
}

/* The traces of a covariance and of its square. */
typedef struct {
    double first;
    double second;
} Traces;

/* The traces of M M^T, for a matrix M of deviations. M^T M has the same ones. */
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

/* The traces of the covariance of the residuals that the fit leaves in each sample. */
static Traces residual_traces(const Projection *projection)
{
    gsl_matrix *by_sample = fit_weights_deviations(projection->weights);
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

double pvalue_uncorrelated(const Projection *projection)
{
    const FitWeights *weights = projection->weights;
    /* Residuals of the size of our own rounding mean an exact fit. */
    if (sqrt(projection->chi2) <= ROUNDING * cblas_dnrm2((int)weights->points, projection->data, 1))
        return 1;
    const Traces traces = residual_traces(projection);
    if (!(traces.first > 0))
        return 0;
    /* An unbiased estimate of tr(C^2) for the residuals' covariance C (Bai and Saranadasa,
     * 1996). */
    const double n = (double)weights->correlator->slices.binning.samples - 1;
    const double squared = traces.first * traces.first;
    const double second = (traces.second - squared / n) * n * n / ((n + 2) * (n - 1));
    const double dof = (double)(weights->points - ansatz_parameters(projection->ansatz));
    const double modes = second > squared / dof ? fmax(1, squared / second) : dof;
    return gsl_cdf_fdist_Q(projection->chi2 / traces.first, modes, modes * n);
}
