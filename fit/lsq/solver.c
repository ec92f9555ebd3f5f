#include "fit/lsq/solver.h"

#include <math.h>

#include "pipeline/errors/significance.h"

/* The lightest mass searched is LEAST_DECAY / the fit range's length: a fall of 1% across it. */
static const double LEAST_DECAY = 0.01,
                    HEAVIEST = 16; /* the heaviest mass: a fall to 1e-7 in one slice */

/* A mass or wavenumber is undetermined if changing its logarithm by 1 moves the fit by fewer
 * standard errors than this. A judgement: far below any signal, and far above rounding. */
static const double FLAT = 1e-5;

/* The minimiser stops when the predicted fall of chi2 is below this share of its first value, and
 * of chi2 / 1000. A jackknife sample's small shift is then right to four digits. */
static const double TOLERANCE = 1e-8;

/* The largest change of ln(mass or wavenumber) in one step of the minimiser. */
static const double LONGEST_STEP = 1,
                    MOST_DAMPING = 1e8; /* the minimiser stops at this damping / curvature */

enum { MAX_ITERATIONS = 200, BENT_STEPS = 4, FINE_GRID = 64, COARSE_GRID = 16, WAVENUMBERS = 16 };

Solver solver_create(const Ansatz *ansatz, const FitWeights *weights)
{
    return (Solver){projection_create(ansatz, weights),
                    .lightest =
                        LEAST_DECAY / (double)(weights->window.tmax - weights->window.tmin)};
}

void solver_free(Solver *solver)
{
    projection_free(&solver->projection);
}

static double highest(const Solver *solver, size_t rate)
{
    return ansatz_is_wavenumber(solver->projection.ansatz, rate) ? M_PI : HEAVIEST;
}

bool solver_holds_light(const Solver *solver, size_t rate)
{
    return solver->projection.parameters.rates[rate] < solver->lightest * (1 + ROUNDING);
}

static bool holds(const Solver *solver, size_t rate)
{
    return solver_holds_light(solver, rate) ||
           solver->projection.parameters.rates[rate] > highest(solver, rate) * (1 - ROUNDING);
}

double solver_rate(const Solver *solver, size_t rate)
{
    const Projection *projection = &solver->projection;
    const size_t index = projection->linear_count + rate;
    return !holds(solver, rate) && projection->triangle[index][index] > FLAT
               ? projection->parameters.rates[rate]
               : NAN;
}

static void solve_within(Solver *solver, const double rates[MAX_TERMS])
{
    double within[MAX_TERMS];
    for (size_t k = 0; k < MAX_TERMS; k++)
        within[k] = fmin(fmax(rates[k], solver->lightest), highest(solver, k));
    projection_solve(&solver->projection, within);
}

static void differentiate(Solver *solver)
{
    bool is_held[MAX_TERMS];
    for (size_t k = 0; k < MAX_TERMS; k++)
        is_held[k] = holds(solver, k);
    projection_differentiate(&solver->projection, is_held);
}

/* Redoes the linear fit and its derivatives at the masses in `at`, the lighter state first. */
static void settle(Solver *solver, Parameters at)
{
    const bool swap = solver->projection.ansatz->has_second_state && at.rates[0] > at.rates[1];
    projection_solve(&solver->projection, (double[]){at.rates[swap], at.rates[!swap]});
    differentiate(solver);
}

/* The gradient and Gauss-Newton curvature of chi2 / 2 in ln(mass or wavenumber). */
typedef struct {
    double slope[MAX_TERMS], curvature[MAX_TERMS], cross;
} Local;

static Local linearise(const Projection *projection)
{
    const size_t first = projection->linear_count;
    const double *one = projection->triangle[first] + first, *along = projection->along;
    const double *two = ansatz_terms(projection->ansatz) > 1
                            ? projection->triangle[first + 1] + first
                            : (const double[MAX_TERMS]){0};
    return (Local){.slope = {-one[0] * along[0], -two[0] * along[0] - two[1] * along[1]},
                   .curvature = {one[0] * one[0], two[0] * two[0] + two[1] * two[1]},
                   .cross = one[0] * two[0]};
}

void solver_calibrate(Solver *solver)
{
    static const double NUDGE = 1e-6;
    const Parameters center = solver->projection.parameters;
    const Local local = linearise(&solver->projection);
    for (size_t k = 0; k < MAX_TERMS; k++) {
        if (k >= ansatz_terms(solver->projection.ansatz) || isnan(solver_rate(solver, k)))
            continue;
        Parameters nudged = center;
        nudged.rates[k] *= exp(NUDGE);
        settle(solver, nudged);
        const Local beside = linearise(&solver->projection);
        for (size_t j = 0; j < MAX_TERMS; j++)
            solver->bend[k][j] = (beside.slope[j] - local.slope[j]) / NUDGE -
                                 (j == k ? local.curvature[k] : local.cross);
        settle(solver, center);
    }
}

static void try_step(Solver *solver, const Parameters *from, const Local *local, double damping)
{
    double diagonal[MAX_TERMS], step[MAX_TERMS], rates[MAX_TERMS];
    for (size_t k = 0; k < MAX_TERMS; k++)
        diagonal[k] = local->curvature[k] > 0 ? local->curvature[k] + damping : 1;
    for (size_t k = 0; k < MAX_TERMS; k++) {
        const double coupling = local->cross / diagonal[1 - k];
        step[k] = (coupling * local->slope[1 - k] - local->slope[k]) /
                  (diagonal[k] - coupling * local->cross);
    }
    const double scale = fmin(1, LONGEST_STEP / fmax(fabs(step[0]), fabs(step[1])));
    for (size_t k = 0; k < MAX_TERMS; k++)
        rates[k] = from->rates[k] * exp(scale * step[k]);
    solve_within(solver, rates);
}

/* Minimises chi2 from `rates`, and returns whether that converged. Up to `bent_steps` first steps
 * use the true curvature from solver_calibrate(), as long as they lower chi2. */
static bool descend(Solver *solver, const double rates[MAX_TERMS], int32_t bent_steps)
{
    const Projection *projection = &solver->projection;
    solve_within(solver, rates);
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
        if (steps < bent_steps) {
            Local bent = local;
            for (size_t k = 0; k < MAX_TERMS; k++)
                bent.curvature[k] += local.curvature[k] > 0 ? solver->bend[k][k] : 0;
            bent.cross += local.cross != 0 ? solver->bend[0][1] : 0;
            try_step(solver, &reached, &bent, 0);
            if (projection->chi2 < chi2) {
                differentiate(solver);
                continue;
            }
            bent_steps = 0;
        }
        /* Both parameters get the same damping, which first freezes the one that matters less. */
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
        /* Damp more if chi2 fell by under a quarter of the prediction, and otherwise less. */
        damping = chi2 - projection->chi2 < promised / 4 ? fmax(2 * damping, least) : damping / 8;
        differentiate(solver);
    }
    if (projection->ansatz->has_second_state)
        settle(solver, projection->parameters);
    return steps < MAX_ITERATIONS && isfinite(projection->chi2);
}

bool solver_descend_from(Solver *solver, const double rates[MAX_TERMS])
{
    return descend(solver, rates, 0);
}

bool solver_descend(Solver *solver, size_t row, double stretch, const Parameters *start)
{
    fit_weights_data(solver->projection.weights, row, stretch, solver->projection.data);
    return descend(solver, start->rates, BENT_STEPS);
}

/* Starting mass number `index` of `count`, evenly spaced in ln(mass) inside the allowed range. */
static double grid_mass(const Solver *solver, size_t index, size_t count)
{
    return solver->lightest *
           pow(HEAVIEST / solver->lightest, ((double)index + 0.5) / (double)count);
}

typedef struct {
    double chi2;
    Parameters parameters;
} Candidate;

/* Scans the first mass with the second mass or wavenumber at `second`, minimises from each local
 * minimum of chi2, and keeps the lowest in `best`. */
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
    const FitWeights *weights = solver->projection.weights;
    fit_weights_data(weights, weights->correlator->slices.binning.samples, 1,
                     solver->projection.data);
    Candidate best = {.chi2 = INFINITY};
    const Ansatz *ansatz = solver->projection.ansatz;
    if (ansatz_terms(ansatz) == 1)
        search_line(solver, FINE_GRID, 0, &best);
    else if (ansatz_is_wavenumber(ansatz, 1))
        for (size_t i = 0; i < WAVENUMBERS; i++)
            search_line(solver, FINE_GRID / 4, M_PI * ((double)i + 0.5) / WAVENUMBERS, &best);
    else
        for (size_t i = 0; i < COARSE_GRID; i++)
            search_line(solver, FINE_GRID / 2, grid_mass(solver, i, COARSE_GRID), &best);
    return isfinite(best.chi2) && solver_descend_from(solver, best.parameters.rates);
}
