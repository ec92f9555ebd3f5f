#include "kernel/phi4/flux.h"

#include <string.h>

static void record(Chain *chain, DistributionKind kind, int64_t first, const double *weights,
                   uint32_t count, double unit)
{
    if (chain->distributions != NULL && sums_held(chain->plan, SUM_SECTORS) &&
        !distribution_add(&chain->distributions[kind], (int32_t)first, weights, (int32_t)count,
                          unit))
        fault_note(&chain->fault, FAULT_MEMORY);
}

/* A closed configuration's flux is its charge times nt. */
void flux_flush_returns(FluxBins *flux, Chain *chain)
{
    double *returns = flux->bins + flux->size;
    const int64_t origin = flux->centre - flux_middle(flux), nt = chain->plan->model.nt;
    for (int64_t bin = (nt - origin % nt) % nt; bin < flux->size; bin += nt)
        if (returns[bin] > 0) {
            record(chain, BY_CHARGE, (origin + bin) / nt, returns + bin, 1, flux->closed_unit);
            returns[bin] = 0;
        }
}

uint32_t flux_flush(FluxBins *flux, uint32_t present, Chain *chain)
{
    const double *open = flux->bins;
    const int64_t origin = flux->centre - flux_middle(flux);
    uint32_t first = 0, end = flux->size;
    while (first < end && open[first] == 0)
        first++;
    while (first < end && open[end - 1] == 0)
        end--;
    if (first < end)
        record(chain, BY_FLUX, origin + first, open + first, end - first, flux->open_unit);
    flux_flush_returns(flux, chain);

    memset(flux->bins, 0, flux->size * sizeof *flux->bins);
    flux->centre = origin + present;
    return flux_middle(flux);
}
