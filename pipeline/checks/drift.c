/* The checks of thermalisation. Each finds the rows to leave out at the start of every chain. */
#include <math.h>

#include <gsl/gsl_statistics.h>

#include "kernel/run/action.h"
#include "pipeline/base/memory.h"
#include "pipeline/checks/checks.h"
#include "pipeline/errors/gamma.h"
#include "pipeline/errors/significance.h"

/* A value is far out at this many times the largest deviation of the later ones. */
static const double FAR_OUT = 6;

/* The level at which an autocorrelation is allowed for, so that it does not pass for a drift. */
static const double ALLOWED_FOR = 0.05;

enum { FEWEST_CHAINS = 8, FEWEST_STEPS_FOR_FAR = 12 };

/* The advice to leave out so many of a history's steps, which may be 0. */
static Finding skip_steps(const History *history, size_t steps)
{
    return (Finding){.is_found = steps > 0,
                     .amount = (size_t)ceil((double)steps * history->row_length)};
}

/* `thermalize`, with the skipped blocks, is less than the model's theory asks for. */
Finding drift_foreseen(const History *history)
{
    const size_t rows = history->dataset->foresight.hot_rows;
    return (Finding){.is_found = rows > 0, .amount = rows};
}

/* The lifted worm makes more monomers than it erases, or fewer. It cannot tell for how long. */
Finding drift_in_sum_rules(const History *history)
{
    return (Finding){.is_found = history->dataset->sum_rule_p < history->false_alarm};
}

static size_t count_far_steps(const double *series, size_t length)
{
    if (length < FEWEST_STEPS_FOR_FAR)
        return 0;
    const size_t start = history_start(length);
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

/* First values that are far beyond all later ones. The chains of one input start alike, so a far
 * start in under half is only a rare event. */
Finding drift_from_far(const History *history)
{
    const Chains chains = history->chains;
    size_t steps = 0;
    for (size_t replica = 0, chain = 0; replica < history->replicas.count; replica++) {
        size_t most = 0, found = 0, count = 0;
        for (; chains.starts[chain] < history->replicas.starts[replica + 1]; chain++, count++) {
            const size_t far = count_far_steps(history->values + chains.starts[chain],
                                               chain_length(chains, chain));
            most = far > most ? far : most;
            found += far > 0;
        }
        steps = 2 * found >= count && most > steps ? most : steps;
    }
    return skip_steps(history, steps);
}

/* Wilcoxon's rank-sum test of the chains' starts, pooled, against their other rows. */
Finding drift_of_first_rows(const History *history)
{
    const Chains chains = history->chains;
    double sum = 0, count = 0;
    for (size_t chain = 0; chain < chains.count; chain++) {
        const size_t start = history_start(chain_length(chains, chain));
        for (size_t i = 0; i < start; i++)
            sum += history->ranks[chains.starts[chain] + i];
        count += (double)start;
    }
    const double variance = count * (1 - count / (double)chains_rows(chains));
    const double limit = gsl_cdf_ugaussian_Qinv(history->false_alarm / 2) * sqrt(variance);
    const bool drifts = fabs(sum) > limit &&
                        fabs(sum) > limit * sqrt(1 + 2 * history_tau(history, false, ALLOWED_FOR));
    return skip_steps(history, drifts ? history_start(chains_longest(chains)) : 0);
}

/* The chains' mean slope, over their whole length, once a share of each is left out. */
static Estimate mean_slope(Chains chains, const double *series, double skipped)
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
    return (Estimate){gsl_stats_mean(slopes, 1, chains.count),
                      gsl_stats_sd(slopes, 1, chains.count) / sqrt((double)chains.count)};
}

static double mean_at(Chains chains, const double *series, double share)
{
    double sum = 0;
    for (size_t chain = 0; chain < chains.count; chain++)
        sum += series[chains.starts[chain] + (size_t)(share * (double)chain_length(chains, chain))];
    return sum / (double)chains.count;
}

/* A slope that many chains have in common, which no autocorrelation can mimic. That a part shows no
 * drift proves little, since a short part hides much. So it is judged on whole chains, whatever
 * --skip says, and has ended only where it is known to be far slower than before.
 */
Finding drift_of_all_chains(const History *history)
{
    const History *whole = history->whole != NULL ? history->whole : history;
    const Chains chains = whole->chains;
    if (chains.count < FEWEST_CHAINS ||
        !is_significant(mean_slope(chains, whole->values, 0), chains.count, history->false_alarm))
        return (Finding){0};
    const size_t length = chains_longest(chains), skipped = history->dataset->skipped;
    for (size_t skip = 1; 2 * skip <= length && skip + 2 <= length; skip += 1 + skip / 4) {
        const double share = (double)skip / (double)length;
        const Estimate later = mean_slope(chains, whole->values, share);
        const double earlier =
            (mean_at(chains, whole->values, share) - mean_at(chains, whole->values, 0)) / share;
        const size_t rows = skip_steps(whole, skip).amount;
        if (fabs(later.value) < 3 * later.error &&
            fabs(earlier) > 3 * (fabs(later.value) + later.error))
            return (Finding){.is_found = rows > skipped, .amount = rows - skipped};
    }
    return (Finding){.is_found = true, .amount = NO_CURE};
}

/* Chains that began ordered differ from the others. Their scatter would give an error, but the
 * phases would count by their starts, and not by their weights. It shows best in how often the worm
 * closes, since one phase may close so rarely that it hardly counts in any observable. */
Finding drift_between_starts(const History *history)
{
    const Dataset *dataset = history->dataset;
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
                                 gamma_agreement((Chains){2, starts}, rates) < history->false_alarm,
                     .amount = NO_CURE};
}
