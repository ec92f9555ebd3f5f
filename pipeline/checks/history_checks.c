#include "pipeline/checks/history_checks.h"

#include "kernel/run/action.h"
#include "pipeline/errors/significance.h"

/* The shortest trusted series, in units of its measured tau_int, which is then known to 40%. Even a
 * series shorter than its true tau_int measures as a few dozen tau_int long. */
static const double ENOUGH_TAUS = 100;

/* A run needs FEWEST_WORMS worms if its energy's spread / mean exceeds WIDE_SCATTER, since few
 * worms reach the long tail of such a distribution. Both numbers are tested by the near-critical
 * free field of samples.bats, whose spread / mean is 1. */
static const double FEWEST_WORMS = 1000, WIDE_SCATTER = 0.3;

/* Too few worms moved the charged field phi if the relative error of its correlator at t = 0 is
 * this many times the energy's. The frozen-charge test in trust.bats checks this value. */
static const double STARVED = 3;

/* Finds input files whose means disagree. Each file counts as one series, since a run's chains may
 * be too short for errors of their own. */
static Finding replicas_differ(CheckInput in)
{
    const History *history = ((const HistoryCase *)in.subject)->history;
    return (Finding){.is_found =
                         gamma_agreement(history->replicas, history->deviations) < in.false_alarm};
}

static double needed_rows(const History *history, double false_alarm)
{
    const double seen = history->deviations != NULL
                            ? rank_tau(history->chains, history->ranks, true, false_alarm)
                            : 0;
    return ceil(TAUS_IN_A_BIN * fmax(seen, history->dataset->theory.tau));
}

/* A bin need never be longer than a chain, since chains are independent of one another. */
size_t independent_bin(const History *history, double false_alarm)
{
    return (size_t)fmin(needed_rows(history, false_alarm),
                        (double)chains_longest(history->dataset->chains));
}

/* Finds that bins which are long enough to be independent would be too few. */
static Finding too_few_independent_bins(CheckInput in)
{
    const HistoryCase *data = in.subject;
    const double needed = needed_rows(data->history, in.false_alarm);
    const size_t bin = (size_t)fmin(needed, (double)chains_longest(data->history->chains));
    return (Finding){.is_found = bin > 1 && data->dataset->rows / bin < FEWEST_BINS};
}

/* Finds an autocorrelated run shorter than ENOUGH_TAUS times tau_int, which underestimates tau_int
 * and so the bin size. A run with enough independent chains to give an error passes. */
static Finding run_has_few_taus(CheckInput in)
{
    const History *history = ((const HistoryCase *)in.subject)->history;
    if (history->chains.count >= FEWEST_BINS)
        return (Finding){0};
    const Gamma gamma = gamma_method(history->chains, history->deviations, GAMMA_DEFAULT_STAU);
    return (Finding){.is_found = (double)chains_rows(history->chains) < ENOUGH_TAUS * gamma.tau &&
                                 gsl_cdf_ugaussian_P(gamma.shortfall) < in.false_alarm};
}

static Finding too_few_bins(CheckInput in)
{
    const HistoryCase *data = in.subject;
    const size_t rows = data->dataset->rows;
    if (rows / data->bin >= FEWEST_BINS)
        return (Finding){0};
    return (Finding){true, .advice = rows >= FEWEST_BINS
                                         ? memory_printf("try --bin %zu", rows / FEWEST_BINS)
                                         : NULL};
}

static Finding too_few_worms(CheckInput in)
{
    const Dataset *dataset = ((const HistoryCase *)in.subject)->dataset;
    double worms = 0;
    for (size_t row = 0; row < dataset->rows; row++)
        worms += dataset->sums[row * dataset->width + SUM_WORMS];
    if (worms >= FEWEST_WORMS || dataset->rows < 2)
        return (Finding){0};
    SCOPED(quantities_free) Quantities all = dataset_jackknife(dataset, 1);
    const Quantity energy = all.items[dataset_find(dataset, "energy", ESTIMATOR_NONE)->offset];
    return (Finding){.is_found = energy.error * sqrt(worms) > WIDE_SCATTER * fabs(energy.value)};
}

static Finding bins_too_short(CheckInput in)
{
    const HistoryCase *data = in.subject;
    const size_t bin = independent_bin(data->history, in.false_alarm);
    return data->bin < bin ? (Finding){true, bin, .advice = memory_printf("try --bin %zu", bin)}
                           : (Finding){0};
}

static Finding too_few_taus(CheckInput in)
{
    const HistoryCase *data = in.subject;
    const double steps = (double)chains_rows(data->history->chains);
    return (Finding){.is_found = !data->gamma.has_cutoff || steps < ENOUGH_TAUS * data->gamma.tau};
}

/* Finds a weak slow mode beyond the Gamma method's cutoff: the means of a few long parts of the
 * series then scatter more than the error allows. */
static Finding parts_scatter(CheckInput in)
{
    const HistoryCase *data = in.subject;
    const History *history = data->history;
    const Gamma *usual = &data->usual;
    const size_t samples = chains_rows(history->chains);
    double largest = 0;
    bool is_slow = false;
    for (size_t parts = 8; parts <= 128 && samples > 4 * parts * usual->cutoff; parts *= 4) {
        double chi2 = 0;
        for (size_t part = 0; part < parts; part++) {
            double sum = 0;
            for (size_t i = part * samples / parts; i < (part + 1) * samples / parts; i++)
                sum += history->deviations[i] / usual->error / (double)samples;
            chi2 += (double)parts * sum * sum;
        }
        /* The squared error is itself an estimate, so we allow it to be too low by two of its own
         * errors, and by a tenth for the tail beyond the cutoff. */
        is_slow |= gsl_cdf_chisq_Q(chi2 / (1.1 + 2 * usual->tau_error / usual->tau),
                                   (double)parts - 1) < in.false_alarm;
        largest = fmax(largest, chi2 / (double)(parts - 1));
    }
    /* A slow mode is no fault if the user's --stau already gives 90% of the error that the scatter
     * of the series' parts implies. */
    return (Finding){.is_found = is_slow && data->gamma.error < 0.9 * usual->error * sqrt(largest)};
}

/* Finds a frozen charge. Only worms of the field phi change the charge, and after N of them an
 * unseen charge may still have probability 3 / N (95% limit). That is a fault if N is small, and if
 * one more winding flux line, at that probability, would shift the energy beyond its error. */
static Finding charge_is_stuck(CheckInput in)
{
    const Dataset *dataset = ((const HistoryCase *)in.subject)->dataset;
    const Observable *density = dataset_find(dataset, "density", ESTIMATOR_NONE);
    if (density == NULL || dataset->statuses[density->offset] != STATUS_RARE || dataset->rows < 2)
        return (Finding){0};
    SCOPED(quantities_free) Quantities all = dataset_jackknife(dataset, 1);
    const Quantity energy = all.items[dataset_find(dataset, "energy", ESTIMATOR_NONE)->offset],
                   worms = all.items[dataset_find(dataset, "charged", ESTIMATOR_NONE)->offset];
    const double noise = worms.error / worms.value; /* about 1 / sqrt(N) for N worms */
    const double winding =
        1 / (dataset->plan.model.kappa * model_slice_volume(&dataset->plan.model));
    return (Finding){.is_found = energy.value > 0 &&
                                 !(noise < STARVED * energy.error / energy.value) &&
                                 !(3 * noise * noise * winding < energy.error)};
}

/* Finds a run too short for the predicted autocorrelation time, which its data may not reveal. */
static Finding too_few_sweeps(CheckInput in)
{
    const Dataset *dataset = ((const HistoryCase *)in.subject)->dataset;
    const double needed = ENOUGH_TAUS * dataset->theory.likely_tau;
    return (Finding){.is_found =
                         dataset->chains.count < FEWEST_BINS && (double)dataset->rows < needed};
}

/* Finds a run too short to tunnel often between coexisting phases. The tunnelling time comes from
 * theory, since data cannot reveal a phase that was never visited. */
static Finding too_few_passages(CheckInput in)
{
    const Dataset *dataset = ((const HistoryCase *)in.subject)->dataset;
    const double needed = ENOUGH_TAUS * dataset->theory.tunnelling;
    double steps = 0;
    for (size_t row = 0; row < dataset->rows; row++)
        steps += dataset->sizes[row];
    if (!(steps < needed * (double)model_sweep_steps(&dataset->plan.model)))
        return (Finding){0};
    return (Finding){
        true, NO_CURE,
        .advice = memory_printf("run with sweeps = %g, or on a smaller lattice", ceil(2 * needed))};
}

/* Finds a run begun by a release whose algorithm is known to be wrong at these couplings. */
static Finding has_known_fault(CheckInput in)
{
    const Ensemble *ensemble = ((const HistoryCase *)in.subject)->dataset->ensemble;
    for (const Replica *run = ensemble->replicas; run < ensemble->replicas + ensemble->count;
         run++) {
        const char *fault = plan_known_fault(&run->results.plan);
        if (fault != NULL)
            return (Finding){true, .place = memory_printf("%s", run->name),
                             .fault = memory_printf("frozen: %s", fault)};
    }
    return (Finding){0};
}

static Finding colours_mix_slowly(CheckInput in)
{
    const Ensemble *ensemble = ((const HistoryCase *)in.subject)->dataset->ensemble;
    bool is_found = false;
    for (const Replica *run = ensemble->replicas; run < ensemble->replicas + ensemble->count; run++)
        is_found |= run->results.plan.model.components > 2 && !run->results.plan.recolour;
    return (Finding){.is_found = is_found};
}

static Finding sum_below_half(CheckInput in)
{
    const HistoryCase *data = in.subject;
    return (Finding){.is_found = gsl_cdf_ugaussian_Q(data->gamma.shortfall) < in.false_alarm};
}

static Finding tau_below_spacing(CheckInput in)
{
    return (Finding){.is_found = ((const HistoryCase *)in.subject)->is_unresolved};
}

/* clang-format off */
static const Check input_rows[] = {
    {STATUS_FROZEN, has_known_fault, 0, "frozen: an earlier release began this run",
     "run it afresh with worm-sim --force, since more sweeps keep the wrong blocks", OF_RUNS},
    {STATUS_FROZEN, charge_is_stuck, 0,
     "frozen: the charge hardly moved, and phi had too few worms to show that it should not",
     "run it afresh, with more sweeps or with a source nearer to neutral_source", OF_RUNS},
    {STATUS_NOT_THERMALISED, drift_foreseen, 0,
     "not thermalised: theory expects that the first blocks drift", NULL, OF_RUNS},
    {STATUS_NOT_THERMALISED, drift_in_sum_rules, 1e-6,
     "not thermalised: the number of monomers still rises or falls", NULL, OF_RUNS},
    {STATUS_NOT_THERMALISED, drift_between_starts, 5e-4,
     "not thermalised: the chains that began ordered differ from the others",
     "they have not tunnelled between the phases; take more sweeps, or a smaller lattice", OF_RUNS},
    {STATUS_TOO_SHORT, too_few_passages, 0,
     "two phases coexist here, and the chains have not tunnelled between them often enough",
     NULL, OF_RUNS},
    {STATUS_TOO_SHORT, too_few_sweeps, 0,
     "errors are too small: the run is too short for the autocorrelation time that theory expects",
     "take more sweeps", BY_JACKKNIFE | OF_RUNS},
    {STATUS_TOO_SHORT, too_few_worms, 0,
     "errors are too small: the worm has closed too seldom", "take more sweeps",
     BY_JACKKNIFE | OF_RUNS},
    {STATUS_TOO_SHORT, too_few_bins, 0,
     "errors are too rough: there are fewer than 8 bins", "only more data will help", BY_JACKKNIFE},
    {STATUS_SLOW_MODE, colours_mix_slowly, 0,
     "with recolour = no the colours mix too slowly for the errors to show it", "leave it at yes",
     OF_RUNS},
};

static const Check history_rows[] = {
    {STATUS_NOT_THERMALISED, drift_from_far,
     .fault = "not thermalised: the first value is far from the rest"},
    {STATUS_NOT_THERMALISED, drift_of_all_chains, 5e-4,
     .fault = "not thermalised: the chains have a common slope"},
    {STATUS_NOT_THERMALISED, drift_of_first_rows, 5e-4,
     .fault = "perhaps not thermalised: the first samples drift"},
    {STATUS_REPLICAS_DISAGREE, replicas_differ, 1e-4,
     .fault = "the replicas disagree by more than their errors allow",
     "check that they are of one ensemble"},
    {STATUS_TOO_SHORT, run_has_few_taus, 1e-4,
     "errors are too small: the run is too short for its autocorrelation time",
     "take more sweeps", BY_JACKKNIFE | OF_RUNS},
    {STATUS_TOO_SHORT, too_few_independent_bins, 5e-4,
     "errors are too small: the series is too short for its autocorrelation time",
     "only more data will help", BY_JACKKNIFE},
    {STATUS_TOO_SHORT, too_few_taus, 0,
     "the error is probably too small, and tau_int too: the series is too short for its "
     "autocorrelation time", "only more data will help", BY_GAMMA},
    {STATUS_SLOW_MODE, parts_scatter, 4e-4,
     "the error is too small, and tau_int too: a slow mode lies beyond the window",
     "try a larger --stau, or worm-jack --bin-scan", BY_GAMMA},
    {STATUS_CORRELATED, bins_too_short, 5e-4,
     "errors are too small: successive samples are correlated, and the bins are too short to be "
     "independent", NULL, BY_JACKKNIFE},
    {STATUS_ANTICORRELATED, sum_below_half, 3e-5,
     "the series is anticorrelated", "the error and tau_int are upper bounds", BY_GAMMA},
    {STATUS_UNRESOLVED, tau_below_spacing, 0,
     "tau_int is shorter than the time between measurements, and only an upper bound",
     "the error is right, and to resolve tau_int, run with a larger measurements",
     BY_GAMMA | OF_RUNS},
};
/* clang-format on */

const Checklist input_checks = CHECKLIST(input_rows), history_checks = CHECKLIST(history_rows);
