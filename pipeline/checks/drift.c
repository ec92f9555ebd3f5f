/* The checks of thermalisation. Each finds the rows to leave out at the start of every chain. */
#include <math.h>

#include <gsl/gsl_statistics.h>

#include "kernel/run/action.h"
#include "pipeline/base/memory.h"
#include "pipeline/checks/history_checks.h"
#include "pipeline/errors/significance.h"

/* A chain's first value counts as unthermalised if it deviates this many times as far as any later
 * one. A judgement: the healthy, skewed series of tests/unit/jackknife.c bound its false alarms. */
static const double FAR_OUT = 6;

/* The drift test allows for any autocorrelation whose p-value is below this conventional level, so
 * as not to mistake it for a drift. */
static const double ALLOWED_FOR = 0.05;

/* The fewest chains whose slopes give an error for their mean, good to about a quarter. */
enum {
    FEWEST_CHAINS = 8,
    FEWEST_STEPS_FOR_FAR = 12 /* the shortest chain tested for an outlying start (a judgement) */
};

/* Reports a drift, and advises skipping `rows` more rows; 0 means that the number is unknown. */
static Finding found_drift(const Dataset *dataset, size_t rows)
{
    const bool helps = rows > 0 && rows < chains_longest(dataset->chains);
    char *advice = helps ? memory_printf("try --skip %zu", dataset->ensemble->skip + rows)
                         : memory_printf("no --skip will help; ");
    if (ensemble_plan(dataset->ensemble) == NULL)
        memory_append(&advice, "%s", helps ? "" : "the chains must run longer");
    else if (dataset->theory.thermalize > 0)
        memory_append(&advice, "%srun with thermalize = %.0f", helps ? ", or " : "",
                      dataset->theory.thermalize);
    else
        memory_append(&advice, "%srun with a larger thermalize", helps ? ", or " : "");
    return (Finding){true, rows, .advice = advice};
}

static size_t rows_of_steps(const History *history, size_t steps)
{
    return (size_t)ceil((double)steps * (history->step_time / history->row_time));
}

/* Reports that the first `steps` entries of a time series are unthermalised, unless there are 0. */
static Finding drifting_steps(const History *history, size_t steps)
{
    return steps > 0 ? found_drift(history->dataset, rows_of_steps(history, steps)) : (Finding){0};
}

/* Finds runs whose `thermalize` sweeps and skipped blocks fall short of the mean-field estimate. */
Finding drift_foreseen(CheckInput in)
{
    const Dataset *dataset = ((const HistoryCase *)in.subject)->dataset;
    return dataset->theory.hot_rows > 0 ? found_drift(dataset, dataset->theory.hot_rows)
                                        : (Finding){0};
}

/* Finds that the lifted worm creates and erases monomers at unequal rates, so is not in
 * equilibrium. This test cannot tell how many rows to skip. */
Finding drift_in_sum_rules(CheckInput in)
{
    const Dataset *dataset = ((const HistoryCase *)in.subject)->dataset;
    return dataset->sum_rule_p < in.false_alarm ? found_drift(dataset, 0) : (Finding){0};
}

static size_t count_far_steps(const double *series, size_t length)
{
    if (length < FEWEST_STEPS_FOR_FAR)
        return 0;
    const size_t start = chain_start(length);
    const double mean = gsl_stats_mean(series + start, 1, length - start);
    double reach = 0;
    for (size_t i = start; i < length; i++)
        reach = fmax(reach, fabs(series[i] - mean));
    if (!(fabs(series[0] - mean) > FAR_OUT * reach))
        return 0;
    size_t steps = 1;
    while (fabs(series[steps] - mean) > reach)
        steps++;
    return steps;
}

/* Finds chains whose first values lie far outside all later ones. A file's chains start alike, so
 * at least half of them must show this; fewer are taken for rare fluctuations. */
Finding drift_from_far(CheckInput in)
{
    const History *history = ((const HistoryCase *)in.subject)->history;
    const Chains chains = history->chains;
    size_t steps = 0;
    for (size_t replica = 0, chain = 0; replica < history->replicas.count; replica++) {
        size_t most = 0, found = 0, count = 0;
        for (; chains.starts[chain] < history->replicas.starts[replica + 1]; chain++, count++) {
            const size_t far = count_far_steps(history->deviations + chains.starts[chain],
                                               chain_length(chains, chain));
            most = far > most ? far : most;
            found += far > 0;
        }
        steps = 2 * found >= count && most > steps ? most : steps;
    }
    return drifting_steps(history, steps);
}

/* Finds a drift by Wilcoxon's rank-sum test of the first tenth of all chains against the rest. */
Finding drift_of_first_rows(CheckInput in)
{
    const History *history = ((const HistoryCase *)in.subject)->history;
    const Chains chains = history->chains;
    double sum = 0, count = 0;
    for (size_t chain = 0; chain < chains.count; chain++) {
        const size_t start = chain_start(chain_length(chains, chain));
        for (size_t i = 0; i < start; i++)
            sum += history->ranks[chains.starts[chain] + i];
        count += (double)start;
    }
    const double variance = count * (1 - count / (double)chains_rows(chains));
    const double limit = gsl_cdf_ugaussian_Qinv(in.false_alarm / 2) * sqrt(variance);
    const bool drifts = fabs(sum) > limit &&
                        fabs(sum) > limit * sqrt(1 + 2 * rank_tau(history->chains, history->ranks,
                                                                  false, ALLOWED_FOR));
    return drifting_steps(history, drifts ? chain_start(chains_longest(chains)) : 0);
}

/* The slope of a straight-line fit to each chain, per chain length, averaged over the chains. The
 * first fraction `skipped` of each chain is left out. */
static Quantity mean_slope(Chains chains, const double *series, double skipped)
{
    OWNED double *slopes = memory_allocate(chains.count, sizeof *slopes);
    for (size_t chain = 0; chain < chains.count; chain++) {
        const size_t length = chain_length(chains, chain),
                     first = (size_t)(skipped * (double)length + 0.5);
        const double rows = (double)(length - first), middle = (double)(first + length - 1) / 2;
        for (size_t i = first; i < length && rows > 1; i++)
            slopes[chain] += ((double)i - middle) * series[chains.starts[chain] + i] * 12 *
                             (double)length / (rows * (rows * rows - 1));
    }
    return (Quantity){gsl_stats_mean(slopes, 1, chains.count),
                      gsl_stats_sd(slopes, 1, chains.count) / sqrt((double)chains.count),
                      .binning.samples = chains.count};
}

static double mean_at(Chains chains, const double *series, double share)
{
    double sum = 0;
    for (size_t chain = 0; chain < chains.count; chain++)
        sum += series[chains.starts[chain] + (size_t)(share * (double)chain_length(chains, chain))];
    return sum / (double)chains.count;
}

/* Finds a slope that many chains have in common, which no autocorrelation can mimic. A short
 * stretch hides a slope, so whole chains are tested, whatever --skip says. The advice is to skip to
 * where the slope is within 3 errors of 0, and under a third of the earlier slope. */
Finding drift_of_all_chains(CheckInput in)
{
    const HistoryCase *data = in.subject;
    const History *whole = data->whole != NULL ? data->whole : data->history;
    const Chains chains = whole->chains;
    if (chains.count < FEWEST_CHAINS ||
        !is_significant(mean_slope(chains, whole->deviations, 0), in.false_alarm))
        return (Finding){0};
    const size_t length = chains_longest(chains), skipped = data->dataset->skipped;
    for (size_t skip = 1; 2 * skip <= length && skip + 2 <= length; skip += 1 + skip / 4) {
        const double share = (double)skip / (double)length;
        const Quantity later = mean_slope(chains, whole->deviations, share);
        const double earlier =
            (mean_at(chains, whole->deviations, share) - mean_at(chains, whole->deviations, 0)) /
            share;
        const size_t rows = rows_of_steps(whole, skip);
        if (fabs(later.value) < 3 * later.error &&
            fabs(earlier) > 3 * (fabs(later.value) + later.error))
            return rows > skipped ? found_drift(data->dataset, rows - skipped) : (Finding){0};
    }
    return found_drift(data->dataset, NO_CURE);
}

/* Finds that chains with an ordered start differ from the others, so that the starts, not the
 * Boltzmann weights, set the mix of phases. It compares how often the worm closes, since a phase
 * where it seldom closes hardly shows in any observable. */
Finding drift_between_starts(CheckInput in)
{
    const Dataset *dataset = ((const HistoryCase *)in.subject)->dataset;
    if (!action_of(&dataset->plan.model)->orders_odd_chains)
        return (Finding){0};
    const Chains chains = dataset->chains;
    OWNED double *rates = memory_allocate(dataset->rows, sizeof *rates);
    size_t starts[3] = {0};
    for (size_t parity = 0; parity < 2; parity++) {
        starts[parity + 1] = starts[parity];
        for (size_t chain = 0, replica = 0, first = 0; chain < chains.count; chain++) {
            if (chains.starts[chain] == dataset->replicas.starts[replica + 1]) {
                replica++;
                first = chain;
            }
            for (size_t row = chains.starts[chain];
                 (chain - first) % 2 == parity && row < chains.starts[chain + 1]; row++)
                rates[starts[parity + 1]++] =
                    dataset->sums[row * dataset->width + SUM_CLOSED] / dataset->sizes[row];
        }
    }
    const double mean = gsl_stats_mean(rates, 1, dataset->rows);
    for (size_t row = 0; row < dataset->rows; row++)
        rates[row] -= mean;
    return (Finding){.is_found = starts[2] > starts[1] &&
                                 gamma_agreement((Chains){2, starts}, rates) < in.false_alarm,
                     .amount = NO_CURE};
}
