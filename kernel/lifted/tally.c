#include "kernel/lifted/tally.h"

#include <string.h>

enum { ARRAYS = 1 + MONOMER_KINDS };

size_t tally_size(const Plan *plan)
{
    size_t size = 0;
    for (int32_t axis = sums_first_axis(plan); axis < plan->model.d; axis++)
        size += ARRAYS * (size_t)model_extent(&plan->model, axis);
    return size;
}

bool tally_create(Tally *tally, const Plan *plan, const Grid *grid, double *bins)
{
    *tally = (Tally){.grid = grid, .first_axis = sums_first_axis(plan)};
    for (int32_t axis = tally->first_axis; axis < grid->d; axis++) {
        const size_t extent = grid->extent[axis];
        tally->along[axis] = (Projection){bins, {bins + extent, bins + 2 * extent}};
        bins += ARRAYS * extent;
    }
    return profiles_create(tally->profiles, plan);
}

void tally_free(Tally *tally)
{
    profiles_free(tally->profiles);
}

void tally_monomer(Tally *tally, MonomerKind kind, uint32_t site, double change)
{
    const Grid *grid = tally->grid;
    for (int32_t axis = tally->first_axis; axis < grid->d; axis++) {
        const Projection *along = &tally->along[axis];
        const uint32_t slice = grid_coordinate(grid, site, axis);
        add_rotated(along->against[kind], along->visits, grid->extent[axis], slice, -change);
        tally->profiles[axis].count[kind][slice] += change;
    }
}

static void settle_channel(const Tally *tally, int32_t axis, MonomerKind kind, Chain *chain)
{
    const Plan *plan = chain->plan;
    const Projection *along = &tally->along[axis];
    const size_t extent = tally->grid->extent[axis];
    const double *living = tally->profiles[axis].count[kind];
    for (size_t slice = 0; slice < extent; slice++)
        if (living[slice] > 0)
            add_rotated(along->against[kind], along->visits, extent, slice, living[slice]);

    const Channel channel = kind == MONOMER_PHI ? CHANNEL_CHARGED : CHANNEL_ANOMALOUS;
    const double norm =
        tally_source(&plan->model) * model_volume(&plan->model) * sums_separations(plan, axis);
    add_rotated(chain->sums + sums_offset(plan, axis, channel), along->against[kind], extent, 0,
                1 / norm);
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
