#include "fit/mass/fit.h"

#include <math.h>

#include <gsl/gsl_cblas.h>

#include "fit/lsq/pvalue.h"
#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"

static const Estimate UNKNOWN = {NAN, NAN};

/* How far a state falls across the window, without its first `skipped` slices. For an oscillating
 * one, that is its envelope. */
static double find_fall(const Projection *projection, size_t state, size_t skipped)
{
    const Ansatz *ansatz = projection->ansatz;
    const Window *window = &projection->metric->window;
    const double *rates = projection->parameters.rates,
                 *amplitudes = projection->parameters.amplitudes;
    if (ansatz->shape == SHAPE_DAMPED_CONST)
        return hypot(amplitudes[0], amplitudes[1]) * exp(-rates[0] * (double)skipped);
    const bool is_backward = ansatz_is_backward(ansatz, state);
    return amplitudes[state] *
           (ansatz_term(ansatz, window, rates, state, window->tmin + (is_backward ? 0 : skipped)) -
            ansatz_term(ansatz, window, rates, state, window->tmax - (is_backward ? skipped : 0)));
}

static Quantity quantity_of_rate(const Ansatz *ansatz, size_t rate)
{
    return ansatz_is_wavenumber(ansatz, rate) ? QUANTITY_WAVENUMBER
                                              : (Quantity)(QUANTITY_MASS + rate);
}

static void record(const Solver *solver, Jackknife *samples, size_t row)
{
    const Ansatz *ansatz = solver->projection.ansatz;
    const Window *window = &solver->projection.metric->window;
    const Parameters *parameters = &solver->projection.parameters;
    double *values = jackknife_row(samples, row);
    values[QUANTITY_AMPLITUDE] = ansatz_amplitude(ansatz, window, parameters);
    values[QUANTITY_CONSTANT] = shape_has_constant(ansatz->shape) ? parameters->constant : NAN;
    for (size_t k = 0; k < ansatz_terms(ansatz); k++) {
        values[quantity_of_rate(ansatz, k)] = solver_rate(solver, k);
        values[COLUMN_FALL + k] = find_fall(&solver->projection, k, 0);
        values[COLUMN_LATER_FALL + k] = find_fall(&solver->projection, k, 1);
        if (solver_holds_light(solver, k) && !ansatz_is_wavenumber(ansatz, k))
            values[QUANTITY_CONSTANT] = NAN;
    }
    for (size_t t = 0; COLUMN_CURVE + t < samples->width; t++)
        values[COLUMN_CURVE + t] = ansatz_value(ansatz, window, parameters, t);
}

/* Correlated weights are tuned to the very noise that the jackknife sees, and hide some of it:
 * nearly all, if there are more points than samples. Under weights from the other bins alone, a
 * sample would move the fit 1 / (1 - leverage) times as far (Sherman and Morrison). Without
 * shrinkage we keep to the conventional error, so that results can be compared with other
 * programs'. */
static double *find_stretches(const Projection *center)
{
    const Metric *metric = center->metric;
    const size_t count = metric->correlator->slices.count;
    double *stretches = memory_allocate(count, sizeof(double));
    OWNED double *shift = memory_allocate(metric->window.tmax + 1, sizeof(double));
    for (size_t row = 0; row < count; row++) {
        stretches[row] = 1;
        if (metric->shrinkage == 0)
            continue;
        metric_data(metric, row, 1, shift);
        cblas_daxpy((int)metric->points, -1, center->data, 1, shift, 1);
        projection_remove_fit(center, shift);
        const double length = cblas_dnrm2((int)metric->points, shift, 1);
        const double leverage = (1 - metric->shrinkage) * length * length;
        stretches[row] = leverage < 1 ? 1 / (1 - leverage) : NAN;
    }
    return stretches;
}

/* One sample whose fit does not converge makes every error unknown. */
static void refit(Solver *solver, Jackknife *samples)
{
    const Parameters center = solver->projection.parameters;
    OWNED double *stretches = find_stretches(&solver->projection);
    record(solver, samples, samples->count);
    solver_calibrate(solver);
    for (size_t row = 0;
         row < samples->count && solver_descend(solver, row, stretches[row], &center); row++)
        record(solver, samples, row);
}

/* With shrinkage chi2 has no known distribution, so the window is tested without correlations. */
static double find_p(const Solver *solver, size_t dof)
{
    const Projection *projection = &solver->projection;
    const Metric *metric = projection->metric;
    const size_t samples = metric->correlator->slices.count;
    if (metric->factor == NULL)
        return goodness_uncorrelated(projection);
    if (metric->shrinkage == 0)
        return goodness_correlated(projection->chi2, dof, samples);
    SCOPED(metric_free) Metric plain = metric_create(metric->correlator, &metric->window);
    SCOPED(solver_free) Solver other = solver_create(projection->ansatz, &plain);
    solver_descend(&other, samples, 1, &projection->parameters);
    return goodness_uncorrelated(&other.projection);
}

static double find_real_p(const Solver *solver, size_t dof)
{
    if (solver->projection.ansatz->shape != SHAPE_DAMPED_CONST)
        return NAN;
    const Ansatz real = {SHAPE_COSH_CONST, .has_second_state = true};
    SCOPED(solver_free) Solver rival = solver_create(&real, solver->projection.metric);
    /* Two masses that merge are never done converging, but their chi2 has long settled. */
    solver_search(&rival);
    return find_p(&rival, dof);
}

static void find_errors(Solver *solver, Fit *fit, Jackknife *samples)
{
    refit(solver, samples);
    for (Quantity quantity = 0; quantity < QUANTITY_COUNT; quantity++) {
        Estimate *own = &fit->quantities[quantity];
        *own = jackknife_estimate(samples, quantity);
        /* A rate is not found more closely than this, however precise the data. */
        if (quantity <= QUANTITY_WAVENUMBER && own->error < ROUNDING * own->value)
            own->error = ROUNDING * own->value;
    }
    fit->status = criteria_judge(
        (Trial){solver, samples, fit->p, find_real_p(solver, fit->dof), fit->dof, .state = 0});
    if (criteria_judge((Trial){solver, samples, .real_p = NAN, .state = 1}) != STATUS_OK)
        fit->second_mass = UNKNOWN;
    if (isnan(fit->mass.value))
        fit->amplitude = UNKNOWN;
}

Fit fit_failure(Status status)
{
    Fit fit = {.status = status, .chi2 = NAN, .p = NAN};
    for (Quantity quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        fit.quantities[quantity] = UNKNOWN;
    return fit;
}

/* Without samples to fill in, it finds no errors. */
static Fit run(const Correlator *correlator, const FitMethod *method, const Window *window,
               Jackknife *samples)
{
    SCOPED(metric_free) Metric metric = metric_create(correlator, window);
    const Ansatz *ansatz = &method->ansatz;
    Fit fit = fit_failure(STATUS_FEW_POINTS);
    fit.window = *window;
    if (metric.points <= ansatz_parameters(ansatz))
        return fit;
    fit.dof = metric.points - ansatz_parameters(ansatz);
    fit.status = STATUS_SINGULAR;
    if (method->is_correlated && !metric_correlate(&metric, method->shrinkage))
        return fit;
    SCOPED(solver_free) Solver solver = solver_create(ansatz, &metric);
    fit.status = STATUS_NO_MINIMUM;
    if (!solver_search(&solver))
        return fit;
    fit.chi2 = solver.projection.chi2;
    fit.p = find_p(&solver, fit.dof);
    for (size_t k = 0; k < ansatz_terms(ansatz); k++)
        fit.quantities[quantity_of_rate(ansatz, k)].value = solver_rate(&solver, k);
    if (samples != NULL)
        find_errors(&solver, &fit, samples);
    return fit;
}

Fit fit_window(const Correlator *correlator, const FitMethod *method, const Window *window,
               Jackknife *samples)
{
    const Jackknife *slices = &correlator->slices;
    Jackknife own = jackknife_derive(slices, COLUMN_CURVE + (samples != NULL ? slices->width : 0));
    for (size_t i = 0; i < (own.count + 1) * own.width; i++)
        own.values[i] = NAN;
    const Fit fit = run(correlator, method, window, &own);
    if (samples != NULL)
        *samples = own;
    else
        jackknife_free(&own);
    return fit;
}

Fit fit_preview(const Correlator *correlator, const FitMethod *method, const Window *window)
{
    return run(correlator, method, window, NULL);
}
