#include "fit/solver.h"

#include <math.h>

/* The lightest mass times the window's length, and the heaviest mass. */
static const double LEAST_DECAY = 0.01, HEAVIEST = 16;

/* More than a mass loses on its way through a logarithm. */
static const double ROUNDING = 1e-12;

/* A mass is not determined if multiplying it by e moves the fit by less than so many errors. */
static const double FLAT = 1e-5;

/* A descent ends when the gain has fallen by this factor, from its start or from a thousandth of
 * chi2. A jackknife sample's small shift is then right to four digits. */
static const double TOLERANCE = 1e-8;

/* No step multiplies a mass by more than e, and one that is damped this much goes nowhere. */
static const double LONGEST_STEP = 1, MOST_DAMPING = 1e8;

enum { MAX_ITERATIONS = 200, FINE_GRID = 64, COARSE_GRID = 16 };

Solver solver_create(const Ansatz *ansatz, const Metric *metric)
{
    return (Solver){projection_create(ansatz, metric),
                    LEAST_DECAY / (double)(metric->window.tmax - metric->window.tmin)};
}

void solver_free(Solver *solver)
{
    projection_free(&solver->projection);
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

bool solver_is_flat(const Solver *solver, size_t term)
{
    const Projection *projection = &solver->projection;
    const size_t index = projection->linear_count + term;
    return !(projection->triangle[index][index] > FLAT);
}

static void differentiate(Solver *solver)
{
    bool is_held[MAX_TERMS];
    for (size_t k = 0; k < MAX_TERMS; k++)
        is_held[k] = solver_holds(solver, k);
    projection_differentiate(&solver->projection, is_held);
}

/* Puts the lighter of two states first, and leaves the projection ready at these masses. */
static void settle(Solver *solver, Parameters at)
{
    const bool swap = solver->projection.ansatz->has_second_state && at.masses[0] > at.masses[1];
    projection_solve(&solver->projection, (double[]){at.masses[swap], at.masses[!swap]});
    differentiate(solver);
}

/* The normal equations for a step in the logarithms. */
typedef struct {
    double slope[MAX_TERMS], curvature[MAX_TERMS], cross;
} Local;

static Local linearise(const Projection *projection)
{
    Local local = {.curvature = {0}};
    for (size_t k = 0; k < ansatz_terms(projection->ansatz); k++) {
        local.slope[k] =
            projection_dot(projection, projection->derivatives[k], projection->residual);
        local.curvature[k] =
            projection_dot(projection, projection->derivatives[k], projection->derivatives[k]);
        local.cross = k > 0 ? projection_dot(projection, projection->derivatives[0],
                                             projection->derivatives[1])
                            : 0;
    }
    return local;
}

static void try_step(Solver *solver, const Parameters *from, const Local *local, double damping)
{
    double diagonal[MAX_TERMS], step[MAX_TERMS], masses[MAX_TERMS];
    for (size_t k = 0; k < MAX_TERMS; k++)
        diagonal[k] = local->curvature[k] > 0 ? local->curvature[k] + damping : 1;
    for (size_t k = 0; k < MAX_TERMS; k++) {
        const double coupling = local->cross / diagonal[1 - k];
        step[k] = (coupling * local->slope[1 - k] - local->slope[k]) /
                  (diagonal[k] - coupling * local->cross);
    }
    const double scale = fmin(1, LONGEST_STEP / fmax(fabs(step[0]), fabs(step[1])));
    for (size_t k = 0; k < MAX_TERMS; k++)
        masses[k] = fmin(fmax(from->masses[k] * exp(scale * step[k]), solver->lightest), HEAVIEST);
    projection_solve(&solver->projection, masses);
}

bool solver_descend_from(Solver *solver, const double masses[MAX_TERMS])
{
    const Projection *projection = &solver->projection;
    projection_solve(&solver->projection,
                     (double[]){fmin(fmax(masses[0], solver->lightest), HEAVIEST),
                                fmin(fmax(masses[1], solver->lightest), HEAVIEST)});
    differentiate(solver);
    const double first_gain = projection->gain;
    double damping = 0;
    int32_t steps = 0;
    for (; steps < MAX_ITERATIONS &&
           projection->gain > TOLERANCE * fmin(first_gain, projection->chi2 / 1000);
         steps++) {
        const Parameters reached = projection->parameters;
        const double chi2 = projection->chi2, promised = projection->gain;
        const Local local = linearise(projection);
        /* One damping for both, so that a mass on which chi2 hardly depends is stilled first. */
        const double stiff = fmax(local.curvature[0], local.curvature[1]);
        const double soft = fmin(local.curvature[0], local.curvature[1]);
        const double least = 0.01 * (soft > 0 ? soft : stiff);
        for (try_step(solver, &reached, &local, damping); !(projection->chi2 < chi2);
             try_step(solver, &reached, &local, damping)) {
            damping = fmax(8 * damping, least);
            /* Where no step at all lowers chi2, it is at its minimum to within rounding. */
            if (!(damping < MOST_DAMPING * stiff) || promised < 1e-15 * chi2) {
                settle(solver, reached);
                return true;
            }
        }
        /* A step that gains far less than it promised has overshot. */
        damping = chi2 - projection->chi2 < promised / 4 ? fmax(2 * damping, least) : damping / 8;
        differentiate(solver);
    }
    if (projection->ansatz->has_second_state)
        settle(solver, projection->parameters);
    return steps < MAX_ITERATIONS && isfinite(projection->chi2);
}

bool solver_descend(Solver *solver, size_t row, double stretch, const Parameters *start)
{
    metric_data(solver->projection.metric, row, stretch, solver->projection.data);
    return solver_descend_from(solver, start->masses);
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
        solver_descend_from(solver, (double[]){grid_mass(solver, i, count), second});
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
    return isfinite(best.chi2) && solver_descend_from(solver, best.parameters.masses);
}
