/* Site weights with the neutral monomer pairs q summed over (`sum_q`). That sum, in
 * arXiv:1602.09017, is the weight at q = 0 times
 *
 *     F(n, p) = sum over q of (source / 2)^2q  p! / ((p + q)! q!)  R_n ... R_(n+q-1)
 *
 * for a site with n lines in and out at q = 0, and p = |charge| monomers. */
#include "kernel/phi4/metropolis/state.h"

/* Sums one site over q. The results are ratios of sums, so terms may be rescaled against
 * overflow. */
static Fault sum_site(double source, Weights *weights, int32_t n, int32_t p, SummedSite *site)
{
    enum { NORM, SITE, MONOMER, FIRST, SECOND, MOMENTS };
    double sums[MOMENTS] = {0}, term = 1;
    for (int32_t q = 0; q < 3 || term > 1e-18 * sums[NORM]; q++) {
        const Fault fault = weights_extend(weights, n + q);
        if (fault != NO_FAULT)
            return fault;
        const double ratio = weights->ratio[n + q];
        const double values[MOMENTS] = {1, ratio, (p + 1.0) / (p + 1 + q), q, (double)q * q};
        const double scale = term > 1e100 ? 1 / term : 1;
        for (int32_t i = 0; i < MOMENTS; i++)
            sums[i] = (sums[i] + term * values[i]) * scale;
        term *= scale * source * source / 4 * ratio / ((p + q + 1.0) * (q + 1));
    }
    const double mean = sums[FIRST] / sums[NORM];
    *site = (SummedSite){sums[SITE] / sums[NORM], sums[MONOMER] / sums[NORM], mean,
                         sums[SECOND] / sums[NORM] - mean * mean};
    return NO_FAULT;
}

Fault summed_extend(Summed *summed, Weights *weights, int32_t n, int32_t p)
{
    if (n < summed->rows && p < summed->columns)
        return NO_FAULT;
    Summed larger = {
        .source = summed->source,
        .rows = n < summed->rows ? summed->rows : n + n / 2 + 8,
        .columns = p < summed->columns ? summed->columns : p + p / 2 + 4,
    };
    larger.sites = calloc((size_t)larger.rows * (size_t)larger.columns, sizeof *larger.sites);
    Fault fault = larger.sites != NULL ? NO_FAULT : FAULT_MEMORY;
    SummedSite *site = larger.sites;
    for (int32_t row = 0; fault == NO_FAULT && row < larger.rows; row++)
        for (int32_t column = 0; fault == NO_FAULT && column < larger.columns; column++)
            fault = sum_site(summed->source, weights, row, column, site++);
    if (fault != NO_FAULT) {
        free(larger.sites);
        return fault;
    }
    free(summed->sites);
    *summed = larger;
    return NO_FAULT;
}
