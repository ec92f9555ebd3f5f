#include "pipeline/errors/rank_tau.h"

#include <math.h>

#include <gsl/gsl_cdf.h>

#include "pipeline/base/order.h"

/* The fewest pairs of data for which a correlation coefficient is roughly Gaussian. */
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

/* The correlation between successive sums of `size` entries within each chain. `pairs` receives the
 * number of pairs of sums. */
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

/* The series is summed in groups of 1, 2, 4, ... entries, as fast noise may hide a slow mode. */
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
        /* The correlation `rho` of successive groups has a Gaussian z = atanh(rho) (Fisher). For an
         * exponential autocorrelation, tau is about 2 size rho / (1 - rho^2) = size sinh(2 z). We
         * lower z by one error, since keeping the largest estimate biases tau upwards. */
        const double z = atanh(rho), error = 1 / sqrt((double)pairs);
        if (z > threshold * error)
            tau = fmax(tau, (double)size * sinh(2 * (z - error)));
    }
}
