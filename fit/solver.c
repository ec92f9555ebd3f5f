#include "fit/solver.h"

#include <math.h>

#include <gsl/gsl_errno.h>

#include "pipeline/base/memory.h"

/* The lightest mass times the window's length, and the heaviest mass. */
static const double LEAST_DECAY = 0.01, HEAVIEST = 16;

/* More than a mass loses on its way through a logarithm. */
static const double ROUNDING = 1e-12;

/* A descent ends when the gain has fallen by this factor, from its start or from a thousandth of
 * chi2. A jackknife sample's small shift is then right to four digits. */
static const double TOLERANCE = 1e-8;

enum { MAX_ITERATIONS = 200, FINE_GRID = 64, COARSE_GRID = 16 };

Solver solver_create(const Ansatz *ansatz, const Metric *metric)
{
    const gsl_multifit_nlinear_parameters method = gsl_multifit_nlinear_default_parameters();
    const Window *window = &metric->window;
    return (Solver){
        .projection = projection_create(ansatz, metric),
        .lightest = LEAST_DECAY / (double)(window->tmax - window->tmin),
        .workspace = memory_require(gsl_multifit_nlinear_alloc(
            gsl_multifit_nlinear_trust, &method, metric->points, ansatz_terms(ansatz))),
    };
}

void solver_free(Solver *solver)
{
    projection_free(&solver->projection);
    gsl_multifit_nlinear_free(solver->workspace);
}

bool solver_holds_light(const Solver *solver, size_t term)
{
    return solver->projection.parameters.masses[term] < solver->lightest * (1 + ROUNDING);
}

bool solver_holds(const Solver *solver, size_t term)
{
    return solver_holds_light(solver, term) ||
           solver->projection.parameters.masses[term] > HEAVIEST * (1 - ROUNDING);
}

static void solve_at(Solver *solver, const gsl_vector *logarithms)
{
    double masses[MAX_TERMS] = {0};
    for (size_t k = 0; k < logarithms->size; k++)
        masses[k] = fmin(fmax(exp(gsl_vector_get(logarithms, k)), solver->lightest), HEAVIEST);
    projection_solve(&solver->projection, masses);
}

static void differentiate(Solver *solver)
{
    bool is_held[MAX_TERMS];
    for (size_t k = 0; k < MAX_TERMS; k++)
        is_held[k] = solver_holds(solver, k);
    projection_differentiate(&solver->projection, is_held);
}

static int find_residual(const gsl_vector *logarithms, void *context, gsl_vector *residual)
{
    Solver *solver = context;
    solve_at(solver, logarithms);
    for (size_t i = 0; i < residual->size; i++)
        residual->data[i * residual->stride] = solver->projection.residual[i];
    return isfinite(solver->projection.chi2) ? GSL_SUCCESS : GSL_EBADFUNC;
}

/* GSL asks for derivatives only at the point whose residual it has just accepted. */
static int find_jacobian(const gsl_vector *logarithms, void *context, gsl_matrix *jacobian)
{
    Solver *solver = context;
    differentiate(solver);
    for (size_t i = 0; i < jacobian->size1; i++)
        for (size_t k = 0; k < logarithms->size; k++)
            jacobian->data[i * jacobian->tda + k] = solver->projection.derivatives[k][i];
    return GSL_SUCCESS;
}

/* Puts the lighter of two states first, and leaves the projection ready at these masses. */
static void settle(Solver *solver, Parameters at)
{
    const bool swap = solver->projection.ansatz->has_second_state && at.masses[0] > at.masses[1];
    projection_solve(&solver->projection, (double[]){at.masses[swap], at.masses[!swap]});
    differentiate(solver);
}

static bool descend(Solver *solver, const double masses[MAX_TERMS])
{
    const Projection *projection = &solver->projection;
    gsl_multifit_nlinear_fdf problem = {.f = find_residual,
                                        .df = find_jacobian,
                                        .n = projection->metric->points,
                                        .p = ansatz_terms(projection->ansatz),
                                        .params = solver};
    double logarithms[MAX_TERMS] = {0};
    for (size_t k = 0; k < problem.p; k++)
        logarithms[k] = log(masses[k]);
    const gsl_vector_view start = gsl_vector_view_array(logarithms, problem.p);
    int code = gsl_multifit_nlinear_init(&start.vector, &problem, solver->workspace);
    const double first_gain = projection->gain;
    Parameters reached = projection->parameters;
    for (int i = 0; code == GSL_SUCCESS; i++) {
        reached = projection->parameters;
        if (projection->gain <= TOLERANCE * fmin(first_gain, projection->chi2 / 1000))
            break;
        code = i < MAX_ITERATIONS ? gsl_multifit_nlinear_iterate(solver->workspace) : GSL_EMAXITER;
    }
    if (code != GSL_SUCCESS || projection->ansatz->has_second_state)
        settle(solver, reached);
    /* Where no step at all lowers chi2, it is at its minimum to within rounding. */
    return code == GSL_SUCCESS || code == GSL_ENOPROG;
}

bool solver_descend(Solver *solver, size_t row, double stretch, const Parameters *start)
{
    metric_data(solver->projection.metric, row, stretch, solver->projection.data);
    return descend(solver, start->masses);
}

/* Points evenly spaced in the logarithm, and short of both ends of the range. */
static double grid_mass(const Solver *solver, size_t index, size_t count)
{
    return solver->lightest *
           pow(HEAVIEST / solver->lightest, ((double)index + 0.5) / (double)count);
}

typedef struct {
    double chi2;
    Parameters parameters;
} Candidate;

/* Descends from each dip of chi2 along the first mass, at one value of the second. */
static void search_line(Solver *solver, size_t count, double second, Candidate *best)
{
    const Projection *projection = &solver->projection;
    double chi2[FINE_GRID];
    for (size_t i = 0; i < count; i++) {
        projection_solve(&solver->projection, (double[]){grid_mass(solver, i, count), second});
        chi2[i] = projection->chi2;
    }
    for (size_t i = 0; i < count; i++) {
        if ((i > 0 && chi2[i] >= chi2[i - 1]) || (i + 1 < count && chi2[i] > chi2[i + 1]))
            continue;
        descend(solver, (double[]){grid_mass(solver, i, count), second});
        if (projection->chi2 < best->chi2)
            *best = (Candidate){projection->chi2, projection->parameters};
    }
}

bool solver_search(Solver *solver)
{
    const Metric *metric = solver->projection.metric;
    metric_data(metric, metric->correlator->slices.count, 1, solver->projection.data);
    Candidate best = {.chi2 = INFINITY};
    if (ansatz_terms(solver->projection.ansatz) == 1)
        search_line(solver, FINE_GRID, 0, &best);
    else
        for (size_t i = 0; i < COARSE_GRID; i++)
            search_line(solver, FINE_GRID / 2, grid_mass(solver, i, COARSE_GRID), &best);
    return isfinite(best.chi2) && descend(solver, best.parameters.masses);
}
