#include "pipeline/stats/autocorrelation.h"

#include <math.h>
#include <stdlib.h>

#include "pipeline/base/memory.h"
#include "pipeline/stats/gamma.h"
#include "pipeline/stats/health.h"

/* A series of this many tau gives tau to about 40%. One that is shorter than its true tau still
 * seems to hold a few dozen. */
static const double ENOUGH_TAUS = 100;
static const double DISAGREEMENT_CHANCE = 1e-4;

/* The test of the start sorts its rows, so it sees a longer series in bins. */
enum { MAX_START_ROWS = 1 << 16 };

/* The samples that worm-jack would advise leaving out, if the replicas were tables. */
static size_t count_unsettled(const TimeSeries *series)
{
    const size_t bin = (series->samples + MAX_START_ROWS - 1) / MAX_START_ROWS;
    Ensemble tables = {.replicas = memory_allocate(series->replicas, sizeof(Replica))};
    OWNED double *values = memory_allocate(series->samples / bin, sizeof *values);
    for (size_t r = 0, first = 0, row = 0; r < series->replicas; first += series->lengths[r++]) {
        const Samples table = {
            .rows = series->lengths[r] / bin, .columns = 1, .values = values + row};
        for (size_t i = 0; i < table.rows * bin; i++)
            table.values[i / bin] += series->deviations[first + i];
        row += table.rows;
        if (table.rows > 0)
            tables.replicas[tables.count++].samples = table;
    }
    SCOPED(dataset_free) Dataset dataset = dataset_create(&tables);
    const Health health = health_examine(&dataset, 1);
    free(tables.replicas);
    return bin * (health.far_rows > 0 ? health.far_rows : health.drifting_rows);
}

/* Binning leaves the error of the mean alone, and error^2 = 2 tau variance / measurements. */
static void unbin(const TimeSeries *series, const Gamma *gamma, Autocorrelation *result)
{
    const double tau = gamma->error * gamma->error * series->measurements / (2 * series->variance);
    result->tau = tau * series->spacing;
    result->tau_error =
        result->tau * sqrt((4 * (double)gamma->window + 2) / (double)series->samples);
    /* The sum over rho tends to half the spacing, and at one spacing is 10% too high. */
    result->faults[TAU_UNRESOLVED] = tau < 1 && !result->faults[TAU_TOO_SHORT];
}

static Autocorrelation without_tau(const TimeSeries *series, double error, TauFault fault)
{
    Autocorrelation result = {.mean = series->mean, .error = error, .spacing = series->spacing};
    result.tau = result.tau_error = result.window = NAN;
    result.faults[fault] = true;
    return result;
}

Autocorrelation autocorrelation_measure(const TimeSeries *series, double stau)
{
    if (series->samples < 2)
        return without_tau(series, NAN, TAU_TOO_SHORT);
    if (isnan(series->mean))
        return without_tau(series, NAN, TAU_UNDEFINED);
    const Deviations deviations = {series->replicas, series->lengths, series->deviations};
    const Gamma gamma = gamma_analyse(&deviations, stau);
    if (gamma.error == 0)
        return without_tau(series, 0, TAU_CONSTANT);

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
    result.faults[TAU_NOT_THERMALISED] = result.unsettled > 0;
    result.faults[TAU_REPLICAS_DISAGREE] =
        gamma_replica_agreement(&deviations, stau) < DISAGREEMENT_CHANCE;
    result.faults[TAU_TOO_SHORT] =
        !gamma.window_found || (double)series->samples < ENOUGH_TAUS * gamma.tau;
    result.faults[TAU_ANTICORRELATED] = gamma.anticorrelated;
    if (series->is_binned)
        unbin(series, &gamma, &result);
    return result;
}

static const struct {
    const char *status;
    const char *warning;
} faults[TAU_FAULTS] = {
    [TAU_UNDEFINED] = {"undefined", NULL},
    [TAU_CONSTANT] = {"constant", NULL},
    [TAU_NOT_THERMALISED] = {"not_thermalised", "not thermalised: the start differs from the rest"},
    [TAU_REPLICAS_DISAGREE] = {"replicas_disagree",
                               "the replicas' means differ by more than their errors allow; check "
                               "that they are of one ensemble"},
    [TAU_TOO_SHORT] = {"too_short",
                       "the error is probably too small, and tau_int too: the series is too short "
                       "for its autocorrelation time, and only more data will help"},
    [TAU_ANTICORRELATED] =
        {"anticorrelated",
         "the series is anticorrelated, so the error and tau_int are upper bounds"},
    [TAU_UNRESOLVED] = {"unresolved",
                        "tau_int is shorter than the time between measurements, and only an upper "
                        "bound; the error is right. To resolve it, run with a larger measurements"},
};

const char *autocorrelation_status(const Autocorrelation *result)
{
    for (size_t fault = 0; fault < TAU_FAULTS; fault++)
        if (result->faults[fault])
            return faults[fault].status;
    return "ok";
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

void autocorrelation_warn(const Ensemble *ensemble, const Autocorrelation *results,
                          char *const *names, size_t count)
{
    for (size_t fault = 0; fault < TAU_FAULTS; fault++) {
        size_t first = 0, found = 0;
        double unsettled = 0;
        for (size_t i = 0; i < count; i++) {
            if (results[i].faults[fault] && found++ == 0)
                first = i;
            unsettled = fmax(unsettled, results[i].unsettled);
        }
        if (found == 0 || faults[fault].warning == NULL)
            continue;
        OWNED char *others = found > 1 ? memory_printf(" and %zu more", found - 1) : NULL;
        OWNED char *advice = fault == TAU_NOT_THERMALISED ? skip_advice(ensemble, unsettled) : NULL;
        warning("%s: %s%s%s: %s%s", ensemble->name, ensemble->is_runs ? "" : "column ",
                names[first], others ? others : "", faults[fault].warning, advice ? advice : "");
    }
}
