#include "fit/mass/fit.h"

#include <string.h>

#include <gsl/gsl_cblas.h>

#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"

/* The number of doubles in Parameters. Fit.samples stores them after the RESULT_COUNT results. */
enum { PARAMETER_COUNT = sizeof(Parameters) / sizeof(double) };

static FitResult result_of_rate(const Ansatz *ansatz, size_t rate)
{
    return ansatz_is_wavenumber(ansatz, rate) ? RESULT_WAVENUMBER : (FitResult)(RESULT_MASS + rate);
}

static void record(const Solver *solver, double *values)
{
    const Ansatz *ansatz = solver->projection.ansatz;
    const Parameters *parameters = &solver->projection.parameters;
    values[RESULT_AMPLITUDE] =
        ansatz_amplitude(ansatz, &solver->projection.weights->window, parameters);
    values[RESULT_CONSTANT] = shape_has_constant(ansatz->shape) ? parameters->constant : NAN;
    for (size_t k = 0; k < ansatz_terms(ansatz); k++) {
        values[result_of_rate(ansatz, k)] = solver_rate(solver, k);
        if (solver_holds_light(solver, k) && !ansatz_is_wavenumber(ansatz, k))
            values[RESULT_CONSTANT] = NAN;
    }
    memcpy(values + RESULT_COUNT, parameters, sizeof *parameters);
}

/* Returns the factor by which each jackknife sample's deviation is stretched before it is refitted.
 * Correlated weights are tuned to the very noise that the jackknife sees, and hide some of it.
 * Under weights from the other bins alone, a sample would move the fit 1 / (1 - leverage) times as
 * far (Sherman and Morrison). Without shrinkage the factor is 1, which gives the conventional error
 * that other programs report. */
static double *find_stretches(const Projection *center)
{
    const FitWeights *weights = center->weights;
    const size_t count = weights->correlator->slices.binning.samples;
    double *stretches = memory_allocate(count, sizeof(double));
    OWNED double *shift = memory_allocate(weights->window.tmax + 1, sizeof(double));
    for (size_t row = 0; row < count; row++) {
        stretches[row] = 1;
        if (weights->shrinkage == 0)
            continue;
        fit_weights_data(weights, row, 1, shift);
        cblas_daxpy((int)weights->points, -1, center->data, 1, shift, 1);
        projection_remove_fit(center, shift);
        const double length = cblas_dnrm2((int)weights->points, shift, 1);
        const double leverage = (1 - weights->shrinkage) * length * length;
        stretches[row] = leverage < 1 ? 1 / (1 - leverage) : NAN;
    }
    return stretches;
}

typedef struct {
    Solver *solver;
    Parameters center; /* the minimum for all the data, where each descent starts */
    const double *stretches;
    bool has_failed;
} Refit;

/* One sample whose fit does not converge makes every error unknown, so the rest are not fitted. */
static void refit_sample(void *context, Sample sample, double *values)
{
    Refit *refit = context;
    if (sample.jackknife != NULL && !refit->has_failed)
        refit->has_failed = !solver_descend(refit->solver, sample.row, refit->stretches[sample.row],
                                            &refit->center);
    if (!refit->has_failed)
        record(refit->solver, values);
    if (sample.jackknife == NULL)
        solver_calibrate(refit->solver);
}

/* With shrinkage chi2 has no known distribution, so the window is tested without correlations. */
static double find_p(const Solver *solver, size_t dof)
{
    const Projection *projection = &solver->projection;
    const FitWeights *weights = projection->weights;
    const size_t samples = weights->correlator->slices.binning.samples;
    if (weights->cholesky == NULL)
        return pvalue_uncorrelated(projection);
    if (weights->shrinkage == 0)
        return pvalue_correlated(projection->chi2, dof, samples);
    SCOPED(fit_weights_free)
    FitWeights plain = fit_weights_create(weights->correlator, &weights->window);
    SCOPED(solver_free) Solver other = solver_create(projection->ansatz, &plain);
    solver_descend(&other, samples, 1, &projection->parameters);
    return pvalue_uncorrelated(&other.projection);
}

static double find_real_p(const Solver *solver, size_t dof)
{
    if (solver->projection.ansatz->shape != SHAPE_DAMPED_CONST)
        return NAN;
    const Ansatz real = {SHAPE_COSH_CONST, .has_second_state = true};
    SCOPED(solver_free) Solver rival = solver_create(&real, solver->projection.weights);
    /* The search for two masses that merge never converges, but its chi2 is good all the same. */
    solver_search(&rival);
    return find_p(&rival, dof);
}

static void find_errors(Solver *solver, Fit *fit, Findings *findings)
{
    OWNED double *stretches = find_stretches(&solver->projection);
    Refit refit = {solver, solver->projection.parameters, .stretches = stretches};
    fit->samples = quantities_sample(&solver->projection.weights->correlator->slices.binning,
                                     RESULT_COUNT + PARAMETER_COUNT, refit_sample, &refit);
    for (FitResult result = 0; result < RESULT_COUNT; result++) {
        const Quantity *own = &fit->samples.items[result];
        /* A rate is found to rounding at best, however precise the data. */
        if (result <= RESULT_WAVENUMBER && own->error < ROUNDING * own->value)
            quantities_rescale(&fit->samples, result, own->value, ROUNDING * own->value, 0);
        fit->results[result] = *own;
    }
    const FitCase first = {fit, solver, 0, find_real_p(solver, fit->dof)},
                  second = {fit, solver, 1, NAN};
    const Quantity unknown = quantity_plain(NAN, NAN, STATUS_OK);
    fit->status = checks_run(fit_checks, (Subject){&first, .traits = OF_FIRST_STATE}, findings);
    if (checks_run(fit_checks, (Subject){.data = &second}, NULL) != STATUS_OK)
        fit->second_mass = unknown;
    if (isnan(fit->mass.value))
        fit->amplitude = unknown;
}

Fit fit_failure(Status status)
{
    Fit fit = {.status = status, .chi2 = NAN, .p = NAN};
    for (FitResult result = 0; result < RESULT_COUNT; result++)
        fit.results[result] = quantity_plain(NAN, NAN, status);
    return fit;
}

static Fit run(const Correlator *correlator, const FitMethod *method, const Window *window,
               bool with_errors, Findings *findings)
{
    SCOPED(fit_weights_free) FitWeights weights = fit_weights_create(correlator, window);
    const Ansatz *ansatz = &method->ansatz;
    Fit fit = fit_failure(STATUS_FEW_POINTS);
    fit.window = *window;
    if (weights.points <= ansatz_parameters(ansatz))
        return fit;
    fit.dof = weights.points - ansatz_parameters(ansatz);
    fit.status = STATUS_SINGULAR;
    if (method->is_correlated && !fit_weights_correlate(&weights, method->shrinkage))
        return fit;
    SCOPED(solver_free) Solver solver = solver_create(ansatz, &weights);
    fit.status = STATUS_NO_MINIMUM;
    if (!solver_search(&solver))
        return fit;
    fit.chi2 = solver.projection.chi2;
    fit.p = find_p(&solver, fit.dof);
    for (size_t k = 0; k < ansatz_terms(ansatz); k++)
        fit.results[result_of_rate(ansatz, k)].value = solver_rate(&solver, k);
    if (with_errors)
        find_errors(&solver, &fit, findings);
    return fit;
}

Fit fit_window(const Correlator *correlator, const FitMethod *method, const Window *window,
               Findings *findings)
{
    Fit fit = run(correlator, method, window, true, findings);
    fit_mark(&fit, fit.status);
    return fit;
}

Fit fit_preview(const Correlator *correlator, const FitMethod *method, const Window *window)
{
    return run(correlator, method, window, false, NULL);
}

void fit_free(Fit *fit)
{
    quantities_free(&fit->samples);
}

void fit_mark(Fit *fit, Status status)
{
    fit->status = status_worse(fit->status, status);
    for (FitResult result = 0; result < RESULT_COUNT; result++)
        fit->results[result].status = fit->status;
}

typedef struct {
    ParameterFormula *formula;
    const void *context;
} Derivation;

static void derive(const void *context, const double *in, double *out)
{
    const Derivation *derivation = context;
    Parameters parameters;
    memcpy(&parameters, in, sizeof parameters);
    derivation->formula(derivation->context, &parameters, out);
}

Quantities fit_derive(const Fit *fit, ParameterFormula *formula, const void *context, size_t count)
{
    Quantities derived =
        fit->samples.count > RESULT_COUNT
            ? quantities_map(derive, &(Derivation){formula, context},
                             fit->samples.items + RESULT_COUNT, PARAMETER_COUNT, count)
            : quantities_sample(&(Binning){0}, count, NULL, NULL);
    for (size_t i = 0; i < count; i++)
        derived.items[i].status = fit->status;
    return derived;
}
