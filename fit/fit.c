#include "fit/fit.h"

#include <math.h>

#include <gsl/gsl_cblas.h>
#include <gsl/gsl_cdf.h>

#include "fit/goodness.h"
#include "fit/solver.h"
#include "pipeline/base/memory.h"

/* The chance that noise passes for a signal. It is small since a scan tries many windows, and each
 * of them every mass. */
static const double FALSE_SIGNAL = 1e-5;

/* A mixture this far from its lighter mass is not that mass, however large the error. */
static const double MIXED = 0.02;

/* A mass is not found more closely than this, relatively, however precise the data. */
static const double RESOLUTION = 1e-12;

/* A correlated fit's error is too small by about the share dof / samples, since its weights have
 * been tuned to the same noise that the jackknife sees. */
enum { SAMPLES_PER_DOF = 5 };

static const Estimate UNKNOWN = {NAN, NAN};

/* The columns of a fit's own jackknife. */
enum {
    COLUMN_MASS,
    COLUMN_FALL = COLUMN_MASS + MAX_TERMS,
    COLUMN_LATER_FALL = COLUMN_FALL + MAX_TERMS, /* without the slice at which it is largest */
    COLUMN_AMPLITUDE = COLUMN_LATER_FALL + MAX_TERMS,
    COLUMN_CONSTANT,
    COLUMN_CURVE,
};

static void record(const Solver *solver, Jackknife *results, size_t row)
{
    const Ansatz *ansatz = solver->projection.ansatz;
    const Window *window = &solver->projection.metric->window;
    const Parameters *parameters = &solver->projection.parameters;
    double *values = jackknife_row(results, row);
    values[COLUMN_AMPLITUDE] = ansatz_amplitude(window, parameters);
    values[COLUMN_CONSTANT] = ansatz_has_constant(ansatz) ? parameters->constant : NAN;
    for (size_t k = 0; k < ansatz_terms(ansatz); k++) {
        const double mass = parameters->masses[k];
        values[COLUMN_MASS + k] = solver_holds(solver, k) || solver_is_flat(solver, k) ? NAN : mass;
        const size_t backward = ansatz_is_backward(ansatz, k);
        for (size_t later = 0; later < 2; later++)
            values[(later ? COLUMN_LATER_FALL : COLUMN_FALL) + k] =
                parameters->amplitudes[k] *
                (ansatz_term(ansatz, window, k, mass, window->tmin + later * !backward).value -
                 ansatz_term(ansatz, window, k, mass, window->tmax - later * backward).value);
        if (solver_holds_light(solver, k))
            values[COLUMN_CONSTANT] = NAN;
    }
    for (size_t t = 0; COLUMN_CURVE + t < results->width; t++)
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
    OWNED double *shift = memory_allocate(metric->points, sizeof(double));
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
static void refit(Solver *solver, Jackknife *results)
{
    const Parameters center = solver->projection.parameters;
    OWNED double *stretches = find_stretches(&solver->projection);
    record(solver, results, results->count);
    size_t row = 0;
    for (; row < results->count && solver_descend(solver, row, stretches[row], &center); row++)
        record(solver, results, row);
    for (size_t i = 0; row < results->count && i < results->width; i++)
        jackknife_row(results, row)[i] = NAN;
}

static Status judge_term(const Jackknife *results, size_t term, Estimate *mass)
{
    *mass = jackknife_estimate(results, COLUMN_MASS + term);
    if (isnan(mass->error))
        return isnan(mass->value) ? STATUS_NO_MINIMUM : STATUS_UNSTABLE;
    mass->error = fmax(mass->error, RESOLUTION * mass->value);
    const Estimate fall = jackknife_estimate(results, COLUMN_FALL + term);
    /* A flat correlator leaves a term of the size of its rounding. */
    const double constant = fmax(fabs(jackknife_row(results, results->count)[COLUMN_CONSTANT]), 0);
    const double least = gsl_cdf_tdist_Qinv(FALSE_SIGNAL / 2, (double)results->count - 1);
    if (!(fabs(fall.value) > least * fall.error + 100 * RESOLUTION * constant))
        return STATUS_NO_SIGNAL;
    /* If the second slice may be noise, no mass is too large, whatever the error says. */
    const Estimate later = jackknife_estimate(results, COLUMN_LATER_FALL + term);
    return mass->error > FIT_NOISY * mass->value || !(fabs(later.value) > least * later.error)
               ? STATUS_NOISY
               : STATUS_OK;
}

/* Whether the fitted constant is more or less than the true one, and so stands in for a state. */
static bool hides_state(const Jackknife *results, const Jackknife *background)
{
    if (background->count == 0)
        return false;
    SCOPED(jackknife_free) Jackknife excesses = jackknife_derive(results, 1);
    for (size_t row = 0; row <= results->count; row++)
        excesses.values[row] =
            jackknife_row(results, row)[COLUMN_CONSTANT] - background->values[row];
    const Estimate excess = jackknife_estimate(&excesses, 0);
    return fabs(excess.value) >
           gsl_cdf_tdist_Qinv(FIT_LEAST_P / 2, (double)results->count - 1) * excess.error;
}

/* By how much the heavier of two known states raises the mass that a single one fits. */
static double mixing_bias(Solver *solver, double mass)
{
    const Metric *metric = solver->projection.metric;
    const Ansatz *ansatz = solver->projection.ansatz;
    const double splitting = metric->correlator->splitting;
    if (splitting == 0 || ansatz_terms(ansatz) > 1)
        return 0;
    for (size_t i = 0; i < metric->points; i++)
        solver->projection.data[i] =
            ansatz_term(ansatz, &metric->window, 0, mass, metric->times[i]).value +
            exp(-splitting * (double)metric->window.tmin) *
                ansatz_term(ansatz, &metric->window, 0, mass + splitting, metric->times[i]).value;
    metric_weigh(metric, solver->projection.data);
    solver_descend_from(solver, (const double[]){mass, 0});
    return fabs(solver->projection.parameters.masses[0] - mass);
}

/* For a mass that has a signal. It leaves the solver with other data. */
static Status judge_model(Solver *solver, const Jackknife *results, const Fit *fit)
{
    const Metric *metric = solver->projection.metric;
    if (!(fit->p >= FIT_LEAST_P))
        return STATUS_POOR_FIT;
    if (hides_state(results, &metric->correlator->background))
        return STATUS_HIDDEN_STATE;
    if (mixing_bias(solver, fit->mass.value) > fmin(fit->mass.error, MIXED * fit->mass.value))
        return STATUS_MIXED_STATES;
    const bool is_tuned = metric->factor != NULL && metric->shrinkage == 0;
    return is_tuned && SAMPLES_PER_DOF * fit->dof > results->count ? STATUS_FEW_SAMPLES : STATUS_OK;
}

static void find_errors(Solver *solver, Fit *fit, Estimate *curve)
{
    const Jackknife *slices = &solver->projection.metric->correlator->slices;
    SCOPED(jackknife_free)
    Jackknife results =
        jackknife_derive(slices, COLUMN_CURVE + (curve != NULL ? slices->width : 0));
    refit(solver, &results);
    fit->status = judge_term(&results, 0, &fit->mass);
    if (fit->status == STATUS_OK)
        fit->status = judge_model(solver, &results, fit);
    if (ansatz_terms(solver->projection.ansatz) < 2 ||
        judge_term(&results, 1, &fit->second_mass) != STATUS_OK)
        fit->second_mass = UNKNOWN;
    if (fit->status != STATUS_NO_MINIMUM)
        fit->amplitude = jackknife_estimate(&results, COLUMN_AMPLITUDE);
    fit->constant = jackknife_estimate(&results, COLUMN_CONSTANT);
    for (size_t t = 0; curve != NULL && t < slices->width; t++)
        curve[t] = jackknife_estimate(&results, COLUMN_CURVE + t);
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
    const double p = goodness_uncorrelated(&other.projection);
    return p;
}

static void solve(const Metric *metric, const Ansatz *ansatz, bool with_errors, Fit *fit,
                  Estimate *curve)
{
    SCOPED(solver_free) Solver solver = solver_create(ansatz, metric);
    fit->status = STATUS_NO_MINIMUM;
    if (solver_search(&solver)) {
        fit->chi2 = solver.projection.chi2;
        fit->p = find_p(&solver, fit->dof);
        if (with_errors)
            find_errors(&solver, fit, curve);
    }
}

static Fit run(const Correlator *correlator, const FitMethod *method, const Window *window,
               bool with_errors, Estimate *curve)
{
    SCOPED(metric_free) Metric metric = metric_create(correlator, window);
    const size_t parameters = ansatz_parameters(&method->ansatz);
    Fit fit = {.window = *window,
               .mass = UNKNOWN,
               .second_mass = UNKNOWN,
               .amplitude = UNKNOWN,
               .constant = UNKNOWN,
               .chi2 = NAN,
               .p = NAN,
               .dof = metric.points > parameters ? metric.points - parameters : 0};
    if (fit.dof == 0)
        fit.status = STATUS_FEW_POINTS;
    else if (method->is_correlated && !metric_correlate(&metric, method->shrinkage))
        fit.status = STATUS_SINGULAR;
    else
        solve(&metric, &method->ansatz, with_errors, &fit, curve);
    return fit;
}

Fit fit_window(const Correlator *correlator, const FitMethod *method, const Window *window,
               Estimate *curve)
{
    for (size_t t = 0; curve != NULL && t < correlator->slices.width; t++)
        curve[t] = UNKNOWN;
    return run(correlator, method, window, true, curve);
}

Fit fit_preview(const Correlator *correlator, const FitMethod *method, const Window *window)
{
    return run(correlator, method, window, false, NULL);
}
