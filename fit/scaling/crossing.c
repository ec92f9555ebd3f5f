#include "fit/scaling/crossing.h"

#include <math.h>

#include <gsl/gsl_math.h>
#include <gsl/gsl_multifit.h>
#include <gsl/gsl_poly.h>

#include "pipeline/base/memory.h"

enum { FITTED = 4, TERMS = 3 };

/* Three errors; and the chi2 that one degree of freedom passes once in a thousand times. */
static const double CLEAR_CHI2 = 9, POOR_CHI2 = 10.8;

/* The larger size minus the smaller, whose points start at those indices, wherever both have one.
 */
static size_t subtract(const SizeScan *scan, size_t smaller, size_t larger, SizePoint *gaps)
{
    size_t count = 0;
    for (const SizePoint *a = scan->points + smaller; a < scan->points + larger; a++)
        for (const SizePoint *b = scan->points + larger; b < scan->points + sizes_end(scan, larger);
             b++)
            if (a->coupling == b->coupling)
                gaps[count++] = (SizePoint){0,
                                            a->coupling,
                                            {b->estimate.value - a->estimate.value,
                                             hypot(a->estimate.error, b->estimate.error)},
                                            status_worse(a->status, b->status)};
    return count;
}

/* The first point after the clearest change of sign, or 0. Each side must clearly have its sign. */
static size_t find_change(const SizePoint *gaps, size_t count)
{
    size_t best = 0;
    double most = 0;
    for (size_t change = 1; change < count; change++) {
        const double before = gaps[change - 1].estimate.value, after = gaps[change].estimate.value;
        double sides[2] = {0};
        for (size_t i = 0; i < count && before * after <= 0; i++) {
            const double errors = gaps[i].estimate.value / gaps[i].estimate.error;
            sides[i >= change] +=
                errors * fabs(errors) * ((after > before) == (i >= change) ? 1 : -1);
        }
        if (fmin(sides[0], sides[1]) > CLEAR_CHI2 && sides[0] + sides[1] > most) {
            most = sides[0] + sides[1];
            best = change;
        }
    }
    return best;
}

/* The zero nearest to `middle` of a parabola through the points, or of a line through two. */
static SizePoint find_zero(const SizePoint *gaps, size_t count, double middle)
{
    const size_t terms = GSL_MIN(count, TERMS);
    const double width = gaps[count - 1].coupling - gaps[0].coupling;
    double powers[FITTED * TERMS], values[FITTED], weights[FITTED];
    Status status = terms < TERMS ? STATUS_FEW_POINTS : STATUS_OK;
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < terms; k++)
            powers[i * terms + k] = pow((gaps[i].coupling - middle) / width, (double)k);
        values[i] = gaps[i].estimate.value;
        weights[i] = pow(gaps[i].estimate.error, -2);
        status = gaps[i].status != STATUS_OK ? gaps[i].status : status;
    }
    double c[TERMS] = {0}, covariance[TERMS * TERMS], chi2 = 0, roots[2] = {NAN, NAN};
    gsl_matrix_view design = gsl_matrix_view_array(powers, count, terms),
                    spread = gsl_matrix_view_array(covariance, terms, terms);
    gsl_vector_view y = gsl_vector_view_array(values, count),
                    w = gsl_vector_view_array(weights, count),
                    fitted = gsl_vector_view_array(c, terms);
    gsl_multifit_linear_workspace *work = memory_require(gsl_multifit_linear_alloc(count, terms));
    if (gsl_multifit_wlinear(&design.matrix, &w.vector, &y.vector, &fitted.vector, &spread.matrix,
                             &chi2, work) == GSL_SUCCESS)
        gsl_poly_solve_quadratic(c[2], c[1], c[0], &roots[0], &roots[1]);
    gsl_multifit_linear_free(work);

    const double root = roots[fabs(roots[1]) < fabs(roots[0])], zero = middle + root * width;
    if (!(zero >= gaps[0].coupling && zero <= gaps[count - 1].coupling))
        return (SizePoint){.estimate = {NAN, NAN}, STATUS_NO_SIGNAL};
    double at_root[TERMS] = {1, root, root * root}, value = 0, error = 0;
    gsl_vector_view x = gsl_vector_view_array(at_root, terms);
    gsl_multifit_linear_est(&x.vector, &fitted.vector, &spread.matrix, &value, &error);
    return (SizePoint){.estimate = {zero, width * error / fabs(c[1] + 2 * c[2] * root)},
                       status == STATUS_OK && chi2 > POOR_CHI2 ? STATUS_POOR_FIT : status};
}

static SizePoint find_crossing(const SizeScan *scan, size_t smaller, size_t larger)
{
    OWNED SizePoint *gaps = memory_allocate(scan->count, sizeof *gaps);
    const size_t count = subtract(scan, smaller, larger, gaps), change = find_change(gaps, count);
    if (change == 0)
        return (SizePoint){.estimate = {NAN, NAN}, STATUS_NO_SIGNAL};
    const size_t fitted = GSL_MIN(count, FITTED),
                 first = GSL_MIN(change - GSL_MIN(change, FITTED / 2), count - fitted);
    return find_zero(gaps + first, fitted, (gaps[change - 1].coupling + gaps[change].coupling) / 2);
}

void crossings_print(const SizeScan *scan, const void *unused, Table *table)
{
    (void)unused;
    table_begin(table, "observable size smaller larger coupling crossing error status");
    for (size_t smaller = 0, larger; (larger = sizes_end(scan, smaller)) < scan->count;
         smaller = larger) {
        const SizePoint crossing = find_crossing(scan, smaller, larger);
        table_text(table, scan->observable);
        table_text(table, scan->size->name);
        table_real(table, scan->points[smaller].size);
        table_real(table, scan->points[larger].size);
        table_text(table, scan->coupling->name);
        table_real(table, crossing.estimate.value);
        table_real(table, crossing.estimate.error);
        table_text(table, status_name(crossing.status));
    }
}
