#include "pipeline/errors/rank_tau.h"

#include <math.h>

#include <gsl/gsl_cdf.h>

#include "pipeline/base/order.h"

/* With fewer pairs of neighbours than this, a correlation coefficient is far from normal. */
enum { FEWEST_PAIRS = 8 };

double *unit_ranks(const double *values, size_t count)
{
    double *ranks = ranks_of(values, count), squares = 0;
    for (size_t i = 0; i < count; i++)
        squares += ranks[i] * ranks[i];
    for (size_t i = 0; i < count && squares > 0; i++)
        ranks[i] /= sqrt(squares / (double)count);
    return ranks;
}

/* The correlation between neighbouring groups of `size` steps within each chain. `pairs` receives
 * the number of such neighbours. */
static double neighbour_correlation(Chains chains, const double *ranks, size_t size,
                                    bool with_starts, size_t *pairs)
{
    double products = 0, squares = 0;
    *pairs = 0;
    for (size_t chain = 0; chain < chains.count; chain++) {
        const size_t start = with_starts ? 0 : chain_start(chain_length(chains, chain));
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
double rank_tau(Chains chains, const double *ranks, bool with_starts, double false_alarm)
{
    const double threshold =
        gsl_cdf_ugaussian_Qinv(false_alarm / log2((double)chains_rows(chains)));
    double tau = 0;
    for (size_t size = 1;; size *= 2) {
        size_t pairs = 0;
        const double rho = neighbour_correlation(chains, ranks, size, with_starts, &pairs);
        if (pairs < FEWEST_PAIRS)
            return tau;
        /* Fisher's z = atanh(rho) is normal. We subtract one error, since the largest of several
         * estimates is kept. For groups of an exponential decay, tau is about size sinh(2 z). */
        const double z = atanh(rho), error = 1 / sqrt((double)pairs);
        if (z > threshold * error)
            tau = fmax(tau, (double)size * sinh(2 * (z - error)));
    }
}
