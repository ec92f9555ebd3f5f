#include "pipeline/stats/ranks.h"

#include <math.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/order.h"
#include "pipeline/stats/jackknife.h"

/* A value is far out at this many times the largest deviation of the later rows. */
static const double FAR_OUT = 6;

enum { FEWEST_PAIRS = 8, FEWEST_CHAINS = 8, FEWEST_ROWS_FOR_OUTLIER = 12 };

size_t chains_longest(Chains chains)
{
    size_t longest = 0;
    for (size_t chain = 0; chain < chains.count; chain++)
        longest = chain_length(chains, chain) > longest ? chain_length(chains, chain) : longest;
    return longest;
}

/* The rows of a chain in which drift is sought: its first tenth, rounded up. */
static size_t start_length(size_t length)
{
    return length < 2 ? 0 : (length + 9) / 10;
}

static size_t count_far_rows(const double *series, size_t length)
{
    if (length < FEWEST_ROWS_FOR_OUTLIER)
        return 0;
    const size_t start = start_length(length);
    const double mean = gsl_stats_mean(series + start, 1, length - start);
    double reach = 0;
    for (size_t i = start; i < length; i++)
        reach = fmax(reach, fabs(series[i] - mean));
    if (!(fabs(series[0] - mean) > FAR_OUT * reach))
        return 0;
    size_t rows = 1;
    while (fabs(series[rows] - mean) > reach)
        rows++;
    return rows;
}

size_t far_starts(Chains chains, const double *series, size_t fewest_chains)
{
    size_t rows = 0, found = 0;
    for (size_t chain = 0; chain < chains.count; chain++) {
        const size_t far =
            count_far_rows(series + chains.starts[chain], chain_length(chains, chain));
        rows = far > rows ? far : rows;
        found += far > 0;
    }
    return found < fewest_chains ? 0 : rows;
}

bool ranks_take(double *series, size_t count)
{
    OWNED size_t *order = order_of(series, 1, count);
    double squares = 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && series[order[end]] == series[order[first]])
            end++;
        const double shared = ((double)(first + end) - (double)count) / 2;
        for (size_t i = first; i < end; i++)
            series[order[i]] = shared;
        squares += (double)(end - first) * shared * shared;
    }
    for (size_t i = 0; i < count && squares > 0; i++)
        series[i] /= sqrt(squares / (double)count);
    return squares > 0;
}

/* The correlation of neighbouring groups of `size` rows within chains, and how many
 * pairs tell it. */
static double neighbour_correlation(Chains chains, const double *ranks, size_t size,
                                    bool with_starts, size_t *pairs)
{
    double products = 0, squares = 0;
    *pairs = 0;
    for (size_t chain = 0; chain < chains.count; chain++) {
        const size_t start = with_starts ? 0 : start_length(chain_length(chains, chain));
        const size_t first = chains.starts[chain] + start;
        double previous = 0;
        for (size_t row = first; row + size <= chains.starts[chain + 1]; row += size) {
            double group = 0;
            for (size_t i = row; i < row + size; i++)
                group += ranks[i];
            if (row > first) {
                products += 2 * previous * group;
                squares += previous * previous + group * group;
                ++*pairs;
            }
            previous = group;
        }
    }
    return squares > 0 ? fmin(products / squares, 0.999) : 0;
}

/* Groups of every size are tried, since a slow mode may hide under fast noise. */
static double find_memory(Chains chains, const double *ranks, bool with_starts, double chance)
{
    const double threshold =
        gsl_cdf_ugaussian_Qinv(chance / log2((double)chains.starts[chains.count]));
    double memory = 0;
    for (size_t size = 1;; size *= 2) {
        size_t pairs = 0;
        const double rho = neighbour_correlation(chains, ranks, size, with_starts, &pairs);
        if (pairs < FEWEST_PAIRS)
            return memory;
        /* Fisher's z is normal. One error comes off it, since the largest of several is kept. */
        const double z = atanh(rho), error = 1 / sqrt((double)pairs);
        if (z > threshold * error)
            memory = fmax(memory, (double)size * sinh(2 * (z - error)));
    }
}

/* Wilcoxon's rank-sum test of the chains' starts against their other rows. */
size_t ranks_drifting_rows(Chains chains, const double *ranks, double chance)
{
    double sum = 0, count = 0;
    for (size_t chain = 0; chain < chains.count; chain++) {
        const size_t start = start_length(chain_length(chains, chain));
        for (size_t i = 0; i < start; i++)
            sum += ranks[chains.starts[chain] + i];
        count += (double)start;
    }
    const double variance = count * (1 - count / (double)chains.starts[chains.count]) *
                            (1 + 2 * find_memory(chains, ranks, false, 0.05));
    return fabs(sum) > gsl_cdf_ugaussian_Qinv(chance / 2) * sqrt(variance)
               ? start_length(chains_longest(chains))
               : 0;
}

double ranks_memory(Chains chains, const double *ranks, double chance)
{
    return find_memory(chains, ranks, true, chance);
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

/* That a part shows no drift proves little, since a short part hides much. So the drift has ended
 * only where it is known to be far slower than before. */
size_t common_drift(Chains chains, const double *series, double chance)
{
    if (chains.count < FEWEST_CHAINS)
        return 0;
    const Estimate whole = mean_slope(chains, series, 0);
    if (!(fabs(whole.value) >
          gsl_cdf_tdist_Qinv(chance / 2, (double)chains.count - 1) * whole.error))
        return 0;
    const size_t length = chains_longest(chains);
    for (size_t skip = 1; 2 * skip <= length && skip + 2 <= length; skip += 1 + skip / 4) {
        const double share = (double)skip / (double)length;
        const Estimate later = mean_slope(chains, series, share);
        const double earlier =
            (mean_at(chains, series, share) - mean_at(chains, series, 0)) / share;
        if (fabs(later.value) < 3 * later.error &&
            fabs(earlier) > 3 * (fabs(later.value) + later.error))
            return skip;
    }
    return length;
}
