#include "kernel/phi4/metropolis/state.h"

#include <math.h>

int32_t worm_stride(const Worm *worm, int32_t axis)
{
    int32_t sites = 1;
    for (int32_t lower = 0; lower < axis; lower++)
        sites *= worm->extent[lower];
    return sites;
}

int32_t worm_coordinate(const Worm *worm, int32_t site, int32_t axis)
{
    return site / worm_stride(worm, axis) % worm->extent[axis];
}

int32_t worm_distance(const Worm *worm, int32_t head, int32_t axis)
{
    const int32_t offset =
        worm_coordinate(worm, head, axis) - worm_coordinate(worm, worm->tail, axis);
    return (offset * worm->opening_charge + worm->extent[axis]) % worm->extent[axis];
}

bool worm_extend_tables(Worm *worm, Site site)
{
    return fault_note(&worm->chain->fault, worm->sum_q
                                               ? summed_extend(&worm->summed, &worm->weights,
                                                               site.n + 2, abs(site.p) + 2)
                                               : weights_extend(&worm->weights, site.n + 2));
}

void worm_update_couplings(Worm *worm)
{
    const double source = worm->chain->plan->model.source;
    double *in_time = worm->fugacity[worm->d - 1];
    in_time[1] = exp(2 * worm->chain->plan->model.mu);
    in_time[0] = 1 / in_time[1];
    worm->half_source = source / 2;
    if (source == worm->summed.source)
        return;
    free(worm->summed.sites);
    worm->summed = (Summed){.source = source};
    for (int32_t x = 0; x < worm->volume; x++)
        if (!worm_extend_tables(worm, worm->sites[x]))
            return;
}
