#include "pipeline/data/history.h"

#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_statistics.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/order.h"
#include "pipeline/errors/significance.h"

/* With fewer pairs of neighbours than this, a correlation coefficient is far from normal. */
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

/* Whether a few rare events make the series' spread: the median deviation is under 1/20 of the
 * standard one. The other blocks then differ only by their chains' weights, which ranks would
 * magnify. */
static bool is_rare_event(const double *series, size_t count)
{
    OWNED double *work = memory_allocate(count, sizeof(double));
    const double typical = gsl_stats_mad0(series, 1, count, work);
    return typical < gsl_stats_sd(series, 1, count) / 20;
}

History history_of_rows(const Dataset *dataset, const Quantity *quantity)
{
    History history = {dataset, .mean = quantity->value, .step_time = 1, .row_time = 1};
    /* A constant has no history, though its rounding errors may well drift. */
    if (!(quantity->statistical > ROUNDING * fabs(quantity->value)) ||
        status_lacks_events(quantity->status))
        return history;
    const Jackknife *rows = quantity->binning.jackknives[0];
    OWNED double *deviations = memory_allocate(rows->count, sizeof *deviations);
    quantity_deviations(quantity, deviations);
    for (size_t i = 0; i < rows->count; i++)
        deviations[i] *= sqrt(rows->kept[i] / (1 - rows->kept[i])) / quantity->statistical;
    if (dataset->is_joint && is_rare_event(deviations, rows->count))
        return history;
    history.chains = chains_copy(dataset->chains);
    history.replicas = chains_copy(dataset->replicas);
    history.ranks = take_ranks(deviations, rows->count);
    history.deviations = deviations;
    deviations = NULL;
    return history;
}

History history_of_series(const Dataset *dataset, size_t value)
{
    History history = {dataset, .step_time = 1, .row_time = 1, .spacing = 1};
    dataset->ensemble->kind->trace(dataset, value, &history);
    history.ranks = take_ranks(history.deviations, chains_rows(history.chains));
    return history;
}

void history_free(History *history)
{
    free(history->chains.starts);
    free(history->replicas.starts);
    free(history->deviations);
    free(history->ranks);
}

/* The correlation between neighbouring groups of `size` steps within each chain. `pairs` receives
 * the number of such neighbours. */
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

/* Steps are grouped in sizes 1, 2, 4, ..., since a slow mode may hide under fast noise. */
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
        /* Fisher's z = atanh(rho) is normal. We subtract one error, since the largest of several
         * estimates is kept. For groups of an exponential decay, tau is about size sinh(2 z). */
        const double z = atanh(rho), error = 1 / sqrt((double)pairs);
        if (z > threshold * error)
            tau = fmax(tau, (double)size * sinh(2 * (z - error)));
    }
}
