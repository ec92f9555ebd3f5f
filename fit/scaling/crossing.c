/* Where the curves of two neighbouring sizes cross: a parabola is fitted to their difference, at
 * the four couplings around its change of sign. */
#include "fit/scaling/sizes.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_math.h>
#include <gsl/gsl_multifit.h>
#include <gsl/gsl_poly.h>

#include "pipeline/base/memory.h"

enum { FITTED = 4, TERMS = 3 };

/* A crossing counts only if, on each side, the chi2 of the curves' difference exceeds this
 * (3^2). */
static const double CLEAR_CHI2 = 9;

/* Fills `gaps` with the larger size's curve minus the smaller's, at each coupling that both have.
 * `smaller` and `larger` are the indices of the sizes' first points. Returns the number of gaps. */
static size_t subtract(const SizeScan *scan, size_t smaller, size_t larger, SizePoint *gaps)
{
    size_t count = 0;
    for (const SizePoint *a = scan->points + smaller; a < scan->points + larger; a++)
        for (const SizePoint *b = scan->points + larger; b < scan->points + sizes_end(scan, larger);
             b++)
            if (a->coupling == b->coupling) {
                const Quantities gap =
                    quantities_sum((Quantity[]){b->measured, a->measured}, (double[]){1, -1}, 2);
                gaps[count++] = (SizePoint){0, a->coupling, gap.items[0], gap};
            }
    return count;
}

/* The index just after the clearest sign change in the curves' differences; 0 if none is clear. */
static size_t find_change(const SizePoint *gaps, size_t count)
{
    size_t best = 0;
    double most = 0;
    for (size_t change = 1; change < count; change++) {
        const double before = gaps[change - 1].measured.value, after = gaps[change].measured.value;
        double sides[2] = {0};
        for (size_t i = 0; i < count && before * after <= 0; i++) {
            const double errors = gaps[i].measured.value / gaps[i].measured.error;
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

/* The differences between two sizes' curves that are fitted, and a coupling near their zero. */
typedef struct {
    const SizePoint *gaps;
    size_t count;
    double middle;
    gsl_multifit_linear_workspace *work;
    const Quantity *results; /* the fit's zero and chi2, once they are known */
} Crossing;

enum { ZERO, CHI2, RESULTS };

/* Fits a parabola to the curves' differences (a line if there are only two), and finds its zero
 * nearest `middle`. */
static void find_zero(const void *context, const double *values, double *results)
{
    const Crossing *crossing = context;
    const SizePoint *gaps = crossing->gaps;
    const size_t count = crossing->count, terms = GSL_MIN(count, TERMS);
    const double width = gaps[count - 1].coupling - gaps[0].coupling;
    double powers[FITTED * TERMS], weights[FITTED];
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < terms; k++)
            powers[i * terms + k] = pow((gaps[i].coupling - crossing->middle) / width, (double)k);
        weights[i] = pow(gaps[i].measured.error, -2);
    }
    double c[TERMS] = {0}, covariance[TERMS * TERMS], roots[2] = {NAN, NAN};
    gsl_matrix_view design = gsl_matrix_view_array(powers, count, terms),
                    spread = gsl_matrix_view_array(covariance, terms, terms);
    gsl_vector_const_view y = gsl_vector_const_view_array(values, count);
    gsl_vector_view w = gsl_vector_view_array(weights, count),
                    fitted = gsl_vector_view_array(c, terms);
    if (gsl_multifit_wlinear(&design.matrix, &w.vector, &y.vector, &fitted.vector, &spread.matrix,
                             &results[CHI2], crossing->work) == GSL_SUCCESS)
        gsl_poly_solve_quadratic(c[2], c[1], c[0], &roots[0], &roots[1]);
    results[ZERO] = crossing->middle + roots[fabs(roots[1]) < fabs(roots[0])] * width;
}

static Finding is_only_a_line(CheckInput in)
{
    return (Finding){.is_found = ((const Crossing *)in.subject)->count < TERMS};
}

static Finding fits_badly(CheckInput in)
{
    const Crossing *crossing = in.subject;
    return (Finding){.is_found = gsl_cdf_chisq_Q(crossing->results[CHI2].value, FITTED - TERMS) <
                                 in.false_alarm};
}

static const Check crossing_checks[] = {{.status = STATUS_FEW_POINTS, is_only_a_line},
                                        {STATUS_POOR_FIT, fits_badly, .false_alarm = 1e-3}};

/* The coupling at which the curves' difference is 0, near its sign change at the index `change`. */
static Quantity fit_crossing(const SizePoint *gaps, size_t count, size_t change)
{
    const size_t fitted = GSL_MIN(count, FITTED),
                 first = GSL_MIN(change - GSL_MIN(change, FITTED / 2), count - fitted);
    Crossing crossing = {
        gaps + first, fitted, (gaps[change - 1].coupling + gaps[change].coupling) / 2,
        .work = memory_require(gsl_multifit_linear_alloc(fitted, GSL_MIN(fitted, TERMS)))};
    Quantity values[FITTED];
    for (size_t i = 0; i < fitted; i++)
        values[i] = crossing.gaps[i].measured;
    SCOPED(quantities_free)
    Quantities results = quantities_map(find_zero, &crossing, values, fitted, RESULTS);
    gsl_multifit_linear_free(crossing.work);
    crossing.results = results.items;
    Quantity zero = quantity_detach(results.items[ZERO]);
    if (!(zero.value >= gaps[first].coupling && zero.value <= gaps[first + fitted - 1].coupling))
        return quantity_plain(NAN, NAN, STATUS_NO_SIGNAL);
    zero.status = checks_run((Checklist)CHECKLIST(crossing_checks),
                             (Subject){&crossing, .status = quantity_status(&zero)}, NULL);
    return zero;
}

static Quantity find_crossing(const SizeScan *scan, size_t smaller, size_t larger)
{
    OWNED SizePoint *gaps = memory_allocate(scan->count, sizeof *gaps);
    const size_t count = subtract(scan, smaller, larger, gaps), change = find_change(gaps, count);
    const Quantity crossing =
        change > 0 ? fit_crossing(gaps, count, change) : quantity_plain(NAN, NAN, STATUS_NO_SIGNAL);
    for (size_t i = 0; i < count; i++)
        quantities_free(&gaps[i].samples);
    return crossing;
}

void crossings_print(const SizeScan *scan, const void *unused, Table *table)
{
    (void)unused;
    table_begin(table, "observable size smaller larger coupling crossing error status");
    for (size_t smaller = 0, larger; (larger = sizes_end(scan, smaller)) < scan->count;
         smaller = larger) {
        const Quantity crossing = find_crossing(scan, smaller, larger);
        table_text(table, scan->observable);
        table_text(table, scan->size->name);
        table_real(table, scan->points[smaller].size);
        table_real(table, scan->points[larger].size);
        table_text(table, scan->coupling->name);
        table_quantity(table, &crossing);
        table_status(table, crossing.status);
    }
}
