#include "pipeline/data/control_variates.h"

#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>

#include "pipeline/base/memory.h"

/* The regression's terms: a block's step count, in place of an intercept, and the control
 * variates. */
enum { MAX_CONTROLS = 3, MAX_TERMS = 1 + MAX_CONTROLS };

/* The fewest blocks, and mean events per block, for which control variates are used. A judgement:
 * with fewer, the fitted slopes add more noise than they remove. tests/unit/controls.c tests the
 * errors. */
enum { MIN_BLOCKS = 32, MIN_EVENTS = 16 };

/* A control variate: the difference of two estimates of one quantity, so zero on average. */
typedef struct {
    Sum first;
    Sum second;
    double scale; /* control = first - scale * second */
    Sum events;   /* the sum that counts this control variate's events */
} Control;

typedef struct {
    size_t blocks;
    size_t terms;
    double (*x)[MAX_TERMS];      /* the regressors of each block; each column has norm 1 */
    double (*solved)[MAX_TERMS]; /* (X^T X)^-1 x[b] for each block b, where X has the rows x[b] */
} Regression;

static Control control_of(const Plan *plan, size_t term)
{
    const Control terms[MAX_TERMS] = {
        {SUM_STEPS, SUM_STEPS, 0, SUM_STEPS},
        {SUM_CLOSING, SUM_CLOSED, 1, plan->model.components == 2 ? SUM_RETURNS : SUM_CLOSING},
        {SUM_BIRTHS, SUM_PAIRS, 1, SUM_BIRTHS},
        {SUM_BIRTHS, SUM_CONDENSATE, model_volume(&plan->model) * plan->model.source / 2,
         SUM_BIRTHS},
    };
    return terms[term];
}

static double difference(Control control, const double *row)
{
    return row[control.first] - control.scale * row[control.second];
}

typedef struct {
    double sum, length, size; /* the control variate's sum and norm, and the sum of its `first` */
    bool is_usable;           /* the control varies, and has enough events to be Gaussian */
} Totals;

static Totals add_up(Control control, const double *rows, size_t count, size_t width)
{
    double sum = 0, square = 0, size = 0, events = 0;
    for (const double *row = rows; row < rows + count * width; row += width) {
        sum += difference(control, row);
        square += difference(control, row) * difference(control, row);
        size += row[control.first];
        events += row[control.events];
    }
    return (Totals){sum, sqrt(square), size, square > 0 && events >= MIN_EVENTS * (double)count};
}

double control_variates_p_value(const Plan *plan, const double *rows, size_t count, size_t width)
{
    /* The worm step rounds its probabilities, so the sum rules hold only to this relative error. */
    static const double PRECISION = 1e-6;
    const double blocks = (double)count;
    double least = 1;
    for (size_t term = 1; sums_apply(plan, SUM_CLOSING) && count > 1 && term < MAX_TERMS; term++) {
        const Totals all = add_up(control_of(plan, term), rows, count, width);
        const double error = sqrt(fmax(all.length * all.length - all.sum * all.sum / blocks, 0) *
                                  blocks / (blocks - 1));
        const double excess = fabs(all.sum) - PRECISION * all.size;
        if (all.is_usable && excess > 0)
            least = fmin(least, error > 0 ? 2 * gsl_cdf_tdist_Q(excess / error, blocks - 1) : 0);
    }
    return least;
}

/* Adds a control variate to the regression, unless its mean is over 5 errors from 0. */
static void add_term(Regression *fit, const double *rows, size_t width, Control control)
{
    const Totals all = add_up(control, rows, fit->blocks, width);
    if (!all.is_usable || (fit->terms > 0 && fabs(all.sum) > 5 * all.length))
        return;
    for (size_t b = 0; b < fit->blocks; b++)
        fit->x[b][fit->terms] = difference(control, rows + b * width) / all.length;
    fit->terms++;
}

static double products(const double *a, const double *b, size_t first, size_t end)
{
    double sum = 0;
    for (size_t i = first; i < end; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Fills in `solved`, (X^T X)^-1 x for each block's row x of the design matrix X. Returns false if X
 * is nearly singular, or if one block dominates a slope (leverage 0.9 or more). */
static bool solve(Regression *fit)
{
    double gram[MAX_TERMS][MAX_TERMS] = {{0}};
    for (size_t b = 0; b < fit->blocks; b++)
        for (size_t i = 0; i < fit->terms; i++)
            for (size_t j = 0; j < fit->terms; j++)
                gram[i][j] += fit->x[b][i] * fit->x[b][j];
    gsl_matrix_view matrix =
        gsl_matrix_view_array_with_tda(&gram[0][0], fit->terms, fit->terms, MAX_TERMS);
    if (gsl_linalg_cholesky_decomp1(&matrix.matrix) != GSL_SUCCESS ||
        !(gram[fit->terms - 1][fit->terms - 1] > 1e-5))
        return false;
    for (size_t b = 0; b < fit->blocks; b++) {
        const gsl_vector_const_view x = gsl_vector_const_view_array(fit->x[b], fit->terms);
        gsl_vector_view solved = gsl_vector_view_array(fit->solved[b], fit->terms);
        if (gsl_linalg_cholesky_solve(&matrix.matrix, &x.vector, &solved.vector) != GSL_SUCCESS ||
            !(products(fit->x[b], fit->solved[b], 0, fit->terms) < 0.9))
            return false;
    }
    return true;
}

/* Subtracts the control variates from one column. Each block uses regression slopes fitted to the
 * other blocks, so the correction is unbiased and the slopes' noise shows in the errors. */
static void correct(const Regression *fit, double *column, size_t width)
{
    double slopes[MAX_TERMS] = {0};
    for (size_t b = 0; b < fit->blocks; b++)
        for (size_t i = 0; i < fit->terms; i++)
            slopes[i] += fit->solved[b][i] * column[b * width];
    for (size_t b = 0; b < fit->blocks; b++) {
        const double *x = fit->x[b], *solved = fit->solved[b];
        const double miss = column[b * width] - products(x, slopes, 0, fit->terms);
        const double own = miss / (1 - products(x, solved, 0, fit->terms));
        column[b * width] -=
            products(x, slopes, 1, fit->terms) - own * products(x, solved, 1, fit->terms);
    }
}

static void correct_improved(const Regression *fit, const Plan *plan, double *rows, size_t width)
{
    SumField fields[SUMS_MAX_FIELDS];
    const size_t count = sums_fields(plan, fields);
    for (const SumField *field = fields; field < fields + count; field++)
        if (measurements[field->sum].estimator == ESTIMATOR_IMPROVED)
            for (size_t i = 0; i < field->length; i++)
                correct(fit, rows + field->offset + i, width);
}

void control_variates_subtract(const Plan *plan, double *rows, size_t count, size_t width)
{
    if (!sums_apply(plan, SUM_CLOSING) || count < MIN_BLOCKS)
        return;
    Regression fit = {count, 0, memory_allocate(count, sizeof *fit.x),
                      memory_allocate(count, sizeof *fit.solved)};
    for (size_t i = 0; i < MAX_TERMS; i++)
        add_term(&fit, rows, width, control_of(plan, i));
    if (fit.terms > 1 && solve(&fit))
        correct_improved(&fit, plan, rows, width);
    free(fit.x);
    free(fit.solved);
}
