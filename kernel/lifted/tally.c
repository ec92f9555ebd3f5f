#include "kernel/lifted/tally.h"

#include <string.h>

size_t tally_size(const Plan *plan)
{
    size_t size = 0;
    for (int32_t axis = sums_first_axis(plan); axis < plan->model.d; axis++)
        size += TALLY_LENGTH * (size_t)model_extent(&plan->model, axis);
    return size;
}

bool tally_create(Tally *tally, const Plan *plan, const Grid *grid, double *bins, AddScaled *add)
{
    *tally = (Tally){.grid = grid, .add_scaled = add, .first_axis = sums_first_axis(plan)};
    for (int32_t axis = tally->first_axis; axis < grid->d; axis++) {
        const size_t extent = grid->extent[axis];
        Projection *along = &tally->along[axis];
        along->visits = bins;
        along->against[MONOMER_PHI] = bins + extent;
        along->against[MONOMER_PHI_STAR] = bins + 3 * extent;
        bins += TALLY_LENGTH * extent;
    }
    return profiles_create(tally->profiles, plan);
}

void tally_free(Tally *tally)
{
    profiles_free(tally->profiles);
}

static void add_visits(const Tally *tally, int32_t axis, MonomerKind kind, uint32_t slice,
                       double factor)
{
    const Projection *along = &tally->along[axis];
    const uint32_t extent = tally->grid->extent[axis];
    tally->add_scaled(along->against[kind] + extent - slice, along->visits, extent, factor);
}

void tally_monomer(Tally *tally, MonomerKind kind, uint32_t site, double change)
{
    for (int32_t axis = tally->first_axis; axis < tally->grid->d; axis++) {
        const uint32_t slice = grid_coordinate(tally->grid, site, axis);
        add_visits(tally, axis, kind, slice, -change);
        tally->profiles[axis].count[kind][slice] += change;
    }
}

static void settle_channel(const Tally *tally, int32_t axis, MonomerKind kind, Chain *chain)
{
    const Plan *plan = chain->plan;
    const uint32_t extent = tally->grid->extent[axis];
    const double *living = tally->profiles[axis].count[kind];
    for (uint32_t slice = 0; slice < extent; slice++)
        if (living[slice] > 0)
            add_visits(tally, axis, kind, slice, living[slice]);

    double *against = tally->along[axis].against[kind];
    against[TALLY_NOWHERE] = 0;
    const Channel channel = kind == MONOMER_PHI ? CHANNEL_CHARGED : CHANNEL_ANOMALOUS;
    double *sums = chain->sums + sums_offset(plan, axis, channel);
    const double norm =
        tally_source(&plan->model) * model_volume(&plan->model) * sums_separations(plan, axis);
    for (uint32_t t = 0; t < extent; t++)
        sums[t] += (against[t] + against[extent + t]) / norm;
}

void tally_settle(Tally *tally, Chain *chain)
{
    const Model *model = &chain->plan->model;
    for (int32_t axis = tally->first_axis; axis < model->d; axis++) {
        settle_channel(tally, axis, MONOMER_PHI, chain);
        settle_channel(tally, axis, MONOMER_PHI_STAR, chain);
    }
    for (int32_t t = 0; model->source > 0 && t < model->nt; t++)
        chain->sums[SUM_CONDENSATE] += tally->along[model->d - 1].visits[t] / model_volume(model);
    memset(tally->along[tally->first_axis].visits, 0, tally_size(chain->plan) * sizeof(double));
}
