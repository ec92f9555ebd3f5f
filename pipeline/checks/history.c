#include "pipeline/checks/history.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <gsl/gsl_statistics.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/order.h"
#include "pipeline/errors/significance.h"

enum { FEWEST_PAIRS = 8 };

static double *take_ranks(const double *values, size_t count)
{
    double *ranks = ranks_of(values, count), squares = 0;
    for (size_t i = 0; i < count; i++)
        squares += ranks[i] * ranks[i];
    for (size_t i = 0; i < count && squares > 0; i++)
        ranks[i] /= sqrt(squares / (double)count);
    return ranks;
}

History history_create(const Dataset *dataset, Chains chains, Chains replicas,
                       const double *deviations, double row_length)
{
    const size_t count = chains_rows(chains);
    return (History){.dataset = dataset,
                     .chains = chains,
                     .replicas = replicas,
                     .values = memcpy(memory_allocate(count, sizeof(double)), deviations,
                                      count * sizeof(double)),
                     .ranks = take_ranks(deviations, count),
                     .row_length = row_length};
}

/* Whether most rows are alike, far within the spread. Such blocks differ only by their weights,
 * which go by chain, and ranks would make much of that. */
static bool is_rare_event(const double *series, size_t count)
{
    OWNED double *work = memory_allocate(count, sizeof(double));
    const double typical = gsl_stats_mad0(series, 1, count, work);
    return typical < gsl_stats_sd(series, 1, count) / 20;
}

/* A constant has no history, though its rounding may well drift. */
History history_of_rows(const Dataset *dataset, const Jackknife *rows, size_t value)
{
    const Estimate estimate = jackknife_estimate(rows, value);
    if (!(estimate.error > ROUNDING * fabs(estimate.value)) ||
        dataset->statuses[value] != STATUS_OK)
        return (History){.dataset = dataset};
    OWNED double *deviations = memory_allocate(rows->count, sizeof *deviations);
    jackknife_deviations(rows, value, deviations);
    for (size_t i = 0; i < rows->count; i++)
        deviations[i] *= sqrt(rows->kept[i] / (1 - rows->kept[i])) / estimate.error;
    if (dataset->is_joint && is_rare_event(deviations, rows->count))
        return (History){.dataset = dataset};
    return history_create(dataset, dataset->chains, dataset->replicas, deviations, 1);
}

void history_free(History *history)
{
    free(history->values);
    free(history->ranks);
}

/* The correlation of neighbouring groups of `size` rows within chains, and how many
 * pairs tell it. */
static double neighbour_correlation(Chains chains, const double *ranks, size_t size,
                                    bool with_starts, size_t *pairs)
{
    double products = 0, squares = 0;
    *pairs = 0;
    for (size_t chain = 0; chain < chains.count; chain++) {
        const size_t start = with_starts ? 0 : history_start(chain_length(chains, chain));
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
double history_tau(const History *history, bool with_starts, double false_alarm)
{
    const double threshold =
        gsl_cdf_ugaussian_Qinv(false_alarm / log2((double)chains_rows(history->chains)));
    double tau = 0;
    for (size_t size = 1;; size *= 2) {
        size_t pairs = 0;
        const double rho =
            neighbour_correlation(history->chains, history->ranks, size, with_starts, &pairs);
        if (pairs < FEWEST_PAIRS)
            return tau;
        /* Fisher's z is normal. One error comes off it, since the largest of several is kept. */
        const double z = atanh(rho), error = 1 / sqrt((double)pairs);
        if (z > threshold * error)
            tau = fmax(tau, (double)size * sinh(2 * (z - error)));
    }
}
