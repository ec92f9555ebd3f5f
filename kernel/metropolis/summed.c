#include "kernel/metropolis/summed.h"

#include <stdlib.h>

/* Every entry is an average over q, so the terms may be rescaled before they overflow. */
static KernelStatus sum_site(double source, Weights *weights, int32_t n, int32_t p,
                             SummedSite *site)
{
    enum { NORM, SITE, MONOMER, FIRST, SECOND, MOMENTS };
    double sums[MOMENTS] = {0}, term = 1;
    for (int32_t q = 0; q < 3 || term > 1e-18 * sums[NORM]; q++) {
        const KernelStatus status = weights_reach(weights, n + q);
        if (status != KERNEL_OK)
            return status;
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
    return KERNEL_OK;
}

KernelStatus summed_reach(Summed *summed, Weights *weights, int32_t n, int32_t p)
{
    if (n < summed->rows && p < summed->columns)
        return KERNEL_OK;
    Summed larger = {
        .source = summed->source,
        .rows = n < summed->rows ? summed->rows : n + n / 2 + 8,
        .columns = p < summed->columns ? summed->columns : p + p / 2 + 4,
    };
    larger.sites = calloc((size_t)larger.rows * (size_t)larger.columns, sizeof *larger.sites);
    KernelStatus status = larger.sites != NULL ? KERNEL_OK : KERNEL_NO_MEMORY;
    SummedSite *site = larger.sites;
    for (int32_t row = 0; status == KERNEL_OK && row < larger.rows; row++)
        for (int32_t column = 0; status == KERNEL_OK && column < larger.columns; column++)
            status = sum_site(summed->source, weights, row, column, site++);
    if (status != KERNEL_OK) {
        free(larger.sites);
        return status;
    }
    free(summed->sites);
    *summed = larger;
    return KERNEL_OK;
}

void summed_free(Summed *summed)
{
    free(summed->sites);
    *summed = (Summed){.source = summed->source};
}
