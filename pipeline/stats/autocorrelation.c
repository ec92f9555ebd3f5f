#include "pipeline/stats/autocorrelation.h"

#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_cdf.h>

#include "pipeline/base/memory.h"
#include "pipeline/stats/gamma.h"
#include "pipeline/stats/health.h"
#include "pipeline/stats/ranks.h"

/* A series of this many tau gives tau to about 40%. One that is shorter than its true tau still
 * seems to hold a few dozen. */
static const double ENOUGH_TAUS = 100;
static const double FALSE_ALARM = 1e-4;

/* The test of the start sorts its rows, so it sees a longer series in bins. */
enum { MAX_START_ROWS = 1 << 16 };

/* The samples that worm-jack would advise leaving out, if the replicas were tables. */
static size_t count_unsettled(const TimeSeries *series)
{
    const size_t bin = (series->samples + MAX_START_ROWS - 1) / MAX_START_ROWS;
    OWNED size_t *starts = memory_allocate(series->replicas + 1, sizeof *starts);
    OWNED double *values = memory_allocate(series->samples / bin, sizeof *values);
    for (size_t r = 0, first = 0; r < series->replicas; first += series->lengths[r++]) {
        starts[r + 1] = starts[r] + series->lengths[r] / bin;
        for (size_t i = 0; i < (starts[r + 1] - starts[r]) * bin; i++)
            values[starts[r] + i / bin] += series->deviations[first + i];
    }
    const Chains chains = {series->replicas, starts};
    const size_t far = far_starts(chains, values, series->is_binned ? (chains.count + 1) / 2 : 1);
    if (far > 0 || !ranks_take(values, starts[chains.count]))
        return bin * far;
    return bin * ranks_drifting_rows(chains, values, 5 * FALSE_ALARM);
}

/* The usual window ends where the fast modes have died, and may miss a weak one that is far slower.
 * Then the means of a few long parts scatter more than its error allows. Returns the error that
 * they give if so, and else 0. */
static double slow_mode_error(const TimeSeries *series, const Gamma *usual)
{
    double largest = 0;
    bool is_slow = false;
    for (size_t parts = 8; parts <= 128 && series->samples > 4 * parts * usual->window;
         parts *= 4) {
        double chi2 = 0;
        for (size_t part = 0; part < parts; part++) {
            double sum = 0;
            for (size_t i = part * series->samples / parts;
                 i < (part + 1) * series->samples / parts; i++)
                sum += series->deviations[i] / usual->error / (double)series->samples;
            chi2 += (double)parts * sum * sum;
        }
        /* The squared error is itself an estimate, and may be a little low. */
        is_slow |= chi2 > (1.1 + 2 * usual->tau_error / usual->tau) *
                              gsl_cdf_chisq_Qinv(FALSE_ALARM, (double)parts - 1);
        largest = fmax(largest, chi2 / (double)(parts - 1));
    }
    return is_slow ? usual->error * sqrt(largest) : 0;
}

/* Binning leaves the error of the mean alone, and error^2 = 2 tau variance / measurements. */
static void unbin(const TimeSeries *series, const Gamma *gamma, Autocorrelation *result)
{
    const double tau = gamma->error * gamma->error * series->measurements / (2 * series->variance);
    result->tau = tau * series->spacing;
    result->tau_error =
        result->tau * sqrt((4 * (double)gamma->window + 2) / (double)series->samples);
    /* The sum over rho tends to half the spacing, and at one spacing is 10% too high. */
    result->faults[STATUS_UNRESOLVED] = tau < 1 && !result->faults[STATUS_TOO_SHORT];
}

static Autocorrelation without_tau(const TimeSeries *series, double error, Status fault)
{
    Autocorrelation result = {.mean = series->mean, .error = error, .spacing = series->spacing};
    result.tau = result.tau_error = result.window = NAN;
    result.faults[fault] = true;
    return result;
}

Autocorrelation autocorrelation_measure(const TimeSeries *series, double stau)
{
    if (series->samples < 2)
        return without_tau(series, NAN, STATUS_TOO_SHORT);
    if (isnan(series->mean))
        return without_tau(series, NAN, STATUS_UNDEFINED);
    const Deviations deviations = {series->replicas, series->lengths, series->deviations};
    const Gamma gamma = gamma_analyse(&deviations, stau);
    if (gamma.error == 0)
        return without_tau(series, 0, STATUS_CONSTANT);

    const double sample_time = (double)series->stride * series->spacing;
    Autocorrelation result = {
        .mean = series->mean,
        .error = gamma.error,
        .tau = gamma.tau,
        .tau_error = gamma.tau_error,
        .window = (double)gamma.window * sample_time,
        .spacing = series->spacing,
        .unsettled = (double)count_unsettled(series) * sample_time,
    };
    result.faults[STATUS_NOT_THERMALISED] = result.unsettled > 0;
    result.faults[STATUS_REPLICAS_DISAGREE] =
        gamma_replica_agreement(&deviations, stau) < FALSE_ALARM;
    result.faults[STATUS_TOO_SHORT] =
        !gamma.window_found || (double)series->samples < ENOUGH_TAUS * gamma.tau;
    const Gamma usual =
        stau == GAMMA_DEFAULT_STAU ? gamma : gamma_analyse(&deviations, GAMMA_DEFAULT_STAU);
    result.faults[STATUS_SLOW_MODE] = !result.faults[STATUS_REPLICAS_DISAGREE] &&
                                      gamma.error < 0.9 * slow_mode_error(series, &usual);
    result.faults[STATUS_ANTICORRELATED] = gamma.anticorrelated;
    if (series->is_binned)
        unbin(series, &gamma, &result);
    return result;
}

static const char *const warnings[STATUS_COUNT] = {
    [STATUS_NOT_THERMALISED] = "not thermalised: the start differs from the rest",
    [STATUS_REPLICAS_DISAGREE] = ("the replicas' means differ by more than their errors allow; "
                                  "check that they are of one ensemble"),
    [STATUS_TOO_SHORT] = ("the error is probably too small, and tau_int too: the series is too "
                          "short for its autocorrelation time, and only more data will help"),
    [STATUS_SLOW_MODE] = ("the error is too small, and tau_int too: a slow mode lies beyond the "
                          "window; try a larger --stau, or worm-jack --bin-scan"),
    [STATUS_ANTICORRELATED] =
        "the series is anticorrelated, so the error and tau_int are upper bounds",
    [STATUS_UNRESOLVED] =
        ("tau_int is shorter than the time between measurements, and only an upper bound; the "
         "error is right. To resolve it, run with a larger measurements"),
};

Status autocorrelation_status(const Autocorrelation *result)
{
    Status status = STATUS_COUNT - 1;
    while (status > STATUS_OK && !result->faults[status])
        status--;
    return status;
}

static char *skip_advice(const Ensemble *ensemble, double unsettled)
{
    const Plan *plan = ensemble_plan(ensemble);
    const double row_time = plan != NULL ? (double)plan->sweeps / plan->blocks : 1;
    const size_t skip = ensemble->skip + (size_t)ceil(unsettled / row_time);
    if (plan == NULL)
        return memory_printf("; try --skip %zu", skip);
    if (skip < (size_t)plan_chain_blocks(plan))
        return memory_printf("; try --skip %zu, or run with a larger thermalize", skip);
    return memory_printf("; run with a larger thermalize");
}

/* Returns whether it has warned that runs are not thermalised. */
static bool review_inputs(const Ensemble *ensemble, const SeriesList *list,
                          Autocorrelation *results)
{
    if (ensemble->is_runs) {
        SCOPED(dataset_free) Dataset dataset = dataset_create(ensemble);
        if (dataset.rows < 2)
            return false;
        SCOPED(health_free) Health health = health_examine(&dataset, BIN_AUTOMATIC);
        const bool drifts = health.unsettled || health.drifting_rows + health.far_rows > 0;
        health_warn(&dataset, &health, STATUS_NOT_THERMALISED);
        for (size_t i = 0; i < list->count; i++) {
            results[i].faults[STATUS_NOT_THERMALISED] |= drifts;
            for (size_t k = 0; k < dataset.catalog.count; k++) {
                const Observable *observable = &dataset.catalog.items[k];
                if (observable->support == series_sums[list->indices[i]])
                    results[i].faults[dataset.statuses[observable->offset]] = true;
            }
            if (results[i].faults[STATUS_UNVISITED])
                results[i] = without_tau(&(TimeSeries){.mean = NAN, .spacing = results[i].spacing},
                                         NAN, STATUS_UNVISITED);
        }
        return drifts;
    }
    const Replica *resampled = NULL;
    for (const Replica *one = ensemble->replicas; one < ensemble->replicas + ensemble->count; one++)
        resampled = suspects_resampled(&one->samples) ? one : resampled;
    bool said[STATUS_COUNT] = {0};
    for (size_t i = 0; i < list->count; i++) {
        Health found = {.outlier = suspects_outlier(ensemble, list->indices[i]),
                        .frozen = suspects_frozen(ensemble, list->indices[i]),
                        .resampled = resampled};
        const Status status =
            found.frozen != NULL ? STATUS_FROZEN
            : resampled != NULL  ? STATUS_RESAMPLED
            : found.outlier.table != NULL && !results[i].faults[STATUS_NOT_THERMALISED]
                ? STATUS_OUTLIER
                : STATUS_OK;
        OWNED char *column = memory_printf("column %s", list->names[i]);
        if (status != STATUS_OK && !said[status])
            health_warn_of(ensemble, &found, status, column);
        said[status] = results[i].faults[status] = true;
    }
    return false;
}

void autocorrelation_review(const Ensemble *ensemble, const SeriesList *list,
                            Autocorrelation *results)
{
    const bool drifts = review_inputs(ensemble, list, results);
    for (Status fault = STATUS_COUNT - 1; fault > STATUS_OK; fault--) {
        size_t first = 0, found = 0;
        double unsettled = 0;
        for (size_t i = 0; i < list->count; i++) {
            if (results[i].faults[fault] && !results[i].faults[STATUS_FROZEN] && found++ == 0)
                first = i;
            unsettled = fmax(unsettled, results[i].unsettled);
        }
        if (found == 0 || warnings[fault] == NULL || (drifts && fault == STATUS_NOT_THERMALISED))
            continue;
        OWNED char *others = found > 1 ? memory_printf(" and %zu more", found - 1) : NULL;
        OWNED char *advice =
            fault == STATUS_NOT_THERMALISED ? skip_advice(ensemble, unsettled) : NULL;
        warning("%s: %s%s%s: %s%s", ensemble->name, ensemble->is_runs ? "" : "column ",
                list->names[first], others ? others : "", warnings[fault], advice ? advice : "");
    }
}
