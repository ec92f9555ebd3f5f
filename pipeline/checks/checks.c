#include "pipeline/checks/checks.h"

#include <math.h>

#include "pipeline/checks/autocorrelation.h"
#include "pipeline/errors/significance.h"
#include "pipeline/import/shared_configs.h"

/* Bins of B rows miss the share tau / B of the variance. A fifth is a tenth of the error. */
static const double TAUS_IN_A_BIN = 5;

/* A series of this many tau gives tau to about 40%. One that is shorter than its true tau still
 * seems to hold a few dozen. */
static const double ENOUGH_TAUS = 100;

/* Its share of the head gives phi's correlator at most so many times the energy's relative error.
 */
static const double STARVED = 3;

/* Each input is one series here, since a run's chains may be too short for errors of their own. */
static Finding replicas_differ(const History *history)
{
    return (Finding){.is_found = gamma_agreement(history->replicas, history->values) <
                                 history->false_alarm};
}

static double needed_rows(const History *history)
{
    const double seen =
        history->values != NULL ? history_tau(history, true, history->false_alarm) : 0;
    return ceil(TAUS_IN_A_BIN * fmax(seen, history->dataset->foresight.tau));
}

/* Whole chains are independent, however long the autocorrelation. */
size_t checks_bin(const History *history)
{
    return (size_t)fmin(needed_rows(history), (double)chains_longest(history->dataset->chains));
}

/* A user who chooses so few bins knows that their error is rough, but they must be long enough. */
static Finding too_few_bins(const History *history)
{
    const double needed = needed_rows(history);
    const size_t bin = (size_t)fmin(needed, (double)chains_longest(history->chains));
    return (Finding){.is_found = bin > 1 && history->dataset->rows / bin < FEWEST_BINS &&
                                 (history->bin < bin || (double)bin < needed)};
}

static Finding bins_too_short(const History *history)
{
    const size_t bin = checks_bin(history);
    return (Finding){.is_found = history->bin < bin, .amount = bin};
}

static Finding too_few_taus(const History *history)
{
    const Gamma *gamma = &history->autocorrelation->gamma;
    return (Finding){.is_found = !gamma->has_cutoff ||
                                 (double)chains_rows(history->chains) < ENOUGH_TAUS * gamma->tau};
}

/* The usual cutoff is where the fast modes have died, and may miss a weak one that is far slower.
 * Then the means of a few long parts scatter more than its error allows. */
static Finding parts_scatter(const History *history)
{
    const Gamma *usual = &history->autocorrelation->usual;
    const size_t samples = chains_rows(history->chains);
    double largest = 0;
    bool is_slow = false;
    for (size_t parts = 8; parts <= 128 && samples > 4 * parts * usual->cutoff; parts *= 4) {
        double chi2 = 0;
        for (size_t part = 0; part < parts; part++) {
            double sum = 0;
            for (size_t i = part * samples / parts; i < (part + 1) * samples / parts; i++)
                sum += history->values[i] / usual->error / (double)samples;
            chi2 += (double)parts * sum * sum;
        }
        /* The squared error is itself an estimate, and may be a little low. */
        is_slow |= gsl_cdf_chisq_Q(chi2 / (1.1 + 2 * usual->tau_error / usual->tau),
                                   (double)parts - 1) < history->false_alarm;
        largest = fmax(largest, chi2 / (double)(parts - 1));
    }
    /* A cutoff that the user has moved out far enough covers that mode. */
    return (Finding){.is_found = is_slow && history->autocorrelation->gamma.error <
                                                0.9 * usual->error * sqrt(largest)};
}

/* A charge that hardly ever changed may just be costly. But only phi's worms can change it, and if
 * there were N of them, other charges may still have a share of 3 / N. That is a fault where phi
 * was starved of worms, and where the lines of one winding would then show in the energy. */
static Finding charge_is_stuck(const History *history)
{
    const Dataset *dataset = history->dataset;
    const Observable *density = dataset_find(dataset, "density", ESTIMATOR_NONE);
    if (density == NULL || dataset->statuses[density->offset] != STATUS_RARE || dataset->rows < 2)
        return (Finding){0};
    SCOPED(jackknife_free) Jackknife all = dataset_jackknife(dataset, 1);
    const Estimate energy = jackknife_estimate(
                       &all, dataset_find(dataset, "energy", ESTIMATOR_NONE)->offset),
                   worms = jackknife_estimate(
                       &all, dataset_find(dataset, "charged", ESTIMATOR_NONE)->offset);
    const double noise = worms.error / worms.value; /* 1 / sqrt(N) */
    const double winding =
        1 / (dataset->plan.model.kappa * model_slice_volume(&dataset->plan.model));
    return (Finding){.is_found = energy.value > 0 &&
                                 !(noise < STARVED * energy.error / energy.value) &&
                                 !(3 * noise * noise * winding < energy.error)};
}

/* The data cannot tell of a phase that no chain has been in. */
static Finding too_few_passages(const History *history)
{
    const Dataset *dataset = history->dataset;
    const double needed = ENOUGH_TAUS * dataset->foresight.tunnelling;
    double steps = 0;
    for (size_t row = 0; row < dataset->rows; row++)
        steps += dataset->sizes[row];
    if (!(steps < needed * (double)model_sweep_steps(&dataset->plan.model)))
        return (Finding){0};
    return (Finding){
        .is_found = true, .amount = NO_CURE, .detail = memory_printf("%g", ceil(2 * needed))};
}

static Finding colours_mix_slowly(const History *history)
{
    const Ensemble *ensemble = history->dataset->ensemble;
    bool is_found = false;
    for (const Replica *run = ensemble->replicas; run < ensemble->replicas + ensemble->count; run++)
        is_found |= run->results.plan.model.components > 2 && !run->results.plan.recolour;
    return (Finding){.is_found = is_found};
}

static Finding sum_below_half(const History *history)
{
    const Gamma *gamma = &history->autocorrelation->gamma;
    return (Finding){.is_found = gsl_cdf_ugaussian_Q(gamma->shortfall) < history->false_alarm};
}

/* The sum over rho tends to half the spacing, and at one spacing is 10% too high. */
static Finding tau_below_spacing(const History *history)
{
    return (Finding){.is_found = history->autocorrelation->tau < history->autocorrelation->spacing};
}

/* clang-format off */
const Check checks[] = {
    {STATUS_FROZEN, SCOPE_INPUTS, OF_RUNS, 0, charge_is_stuck,
     "frozen: the charge hardly moved, and phi had too few worms to show that it should not",
     "run it afresh, with more sweeps or with a source nearer to neutral_source"},
    {STATUS_FROZEN, SCOPE_QUANTITY, OF_TABLES, 2e-9, suspects_frozen,
     "frozen: $values never changes here, though it does in another replica", "leave it out"},
    {STATUS_NOT_THERMALISED, SCOPE_INPUTS, OF_RUNS, 0, drift_foreseen,
     "not thermalised: theory expects that the first $rows drift", "$skip"},
    {STATUS_NOT_THERMALISED, SCOPE_INPUTS, OF_RUNS, 1e-6, drift_in_sum_rules,
     "not thermalised: the number of monomers still rises or falls", "$skip"},
    {STATUS_NOT_THERMALISED, SCOPE_INPUTS, OF_RUNS, 5e-4, drift_between_starts,
     "not thermalised: the chains that began ordered differ from the others",
     "they have not tunnelled between the phases; take more sweeps, or a smaller lattice"},
    {STATUS_NOT_THERMALISED, SCOPE_CHAIN, 0, 0, drift_from_far,
     "not thermalised: the first value of $values is far from the rest", "$skip"},
    {STATUS_NOT_THERMALISED, SCOPE_CHAIN, 0, 5e-4, drift_of_all_chains,
     "not thermalised: the chains have a common slope in $values", "$skip"},
    {STATUS_NOT_THERMALISED, SCOPE_CHAIN, 0, 5e-4, drift_of_first_rows,
     "perhaps not thermalised: in $values the first $rows drift", "$skip"},
    {STATUS_REPLICAS_DISAGREE, SCOPE_QUANTITY, 0, 1e-4, replicas_differ,
     "the replicas disagree on $values by more than their errors allow",
     "check that they are of one ensemble"},
    {STATUS_SHARED_CONFIGURATION, SCOPE_INPUTS, OF_TABLES, 1e-3, sources_alike,
     "errors are too small: $detail", "each configuration is then one sample"},
    {STATUS_RESAMPLED, SCOPE_INPUTS, OF_TABLES, 0, suspects_resampled,
     "errors are far too small: the first row is the mean of the others, so these look resampled",
     "say --resampled jackknife or --resampled bootstrap"},
    {STATUS_OUTLIER, SCOPE_QUANTITY, OF_TABLES, 0, suspects_outlier,
     "this row is far beyond the others, and decides $values", "see whether it is sound"},
    {STATUS_TOO_SHORT, SCOPE_INPUTS, OF_RUNS, 0, too_few_passages,
     "two phases coexist here, and the chains have not tunnelled between them often enough",
     "run with sweeps = $detail, or on a smaller lattice"},
    {STATUS_TOO_SHORT, SCOPE_QUANTITY, OF_JACKKNIFE, 5e-4, too_few_bins,
     "errors are too small for $values: the series is too short for its autocorrelation time",
     "only more data will help"},
    {STATUS_TOO_SHORT, SCOPE_QUANTITY, OF_GAMMA, 0, too_few_taus,
     "the error is probably too small for $values, and tau_int too: the series is too short for "
     "its autocorrelation time", "only more data will help"},
    {STATUS_SLOW_MODE, SCOPE_INPUTS, OF_RUNS, 0, colours_mix_slowly,
     "with recolour = no the colours mix too slowly for the errors to show it", "leave it at yes"},
    {STATUS_SLOW_MODE, SCOPE_QUANTITY, OF_GAMMA, 4e-4, parts_scatter,
     "the error is too small for $values, and tau_int too: a slow mode lies beyond the window",
     "try a larger --stau, or worm-jack --bin-scan"},
    {STATUS_CORRELATED, SCOPE_QUANTITY, OF_JACKKNIFE, 5e-4, bins_too_short,
     "errors are too small: the $rows are correlated, and the bins are too short to be independent",
     "try --bin $amount"},
    {STATUS_WRONG_MODEL, SCOPE_INPUTS, OF_TABLES, 0, sources_misshifted,
     "$detail", "a source belongs at t = 0"},
    {STATUS_ANTICORRELATED, SCOPE_QUANTITY, OF_GAMMA, 3e-5, sum_below_half,
     "the series of $values is anticorrelated", "the error and tau_int are upper bounds"},
    {STATUS_UNRESOLVED, SCOPE_QUANTITY, OF_GAMMA | OF_RUNS, 0, tau_below_spacing,
     "tau_int of $values is shorter than the time between measurements, and only an upper bound",
     "the error is right, and to resolve tau_int, run with a larger measurements"},
    {0},
};
/* clang-format on */
