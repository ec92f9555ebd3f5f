#include "kernel/lifted/head_histogram.h"

#include <string.h>

size_t histogram_size(const Plan *plan)
{
    size_t size = 0;
    for (int32_t axis = sums_first_axis(plan); axis < plan->model.d; axis++)
        size += BINS_PER_SLICE * (size_t)model_extent(&plan->model, axis);
    return size;
}

bool histogram_create(HeadHistogram *histogram, const Plan *plan, const Lattice *lattice,
                      double *bins, AddScaled *add)
{
    *histogram =
        (HeadHistogram){.lattice = lattice, .add_scaled = add, .first_axis = sums_first_axis(plan)};
    for (int32_t axis = histogram->first_axis; axis < lattice->d; axis++) {
        const size_t extent = lattice->extent[axis];
        AxisHistogram *along = &histogram->along[axis];
        along->visits = bins;
        along->against[MONOMER_PHI] = bins + extent;
        along->against[MONOMER_PHI_STAR] = bins + 3 * extent;
        bins += BINS_PER_SLICE * extent;
    }
    return profiles_create(histogram->profiles, plan);
}

void histogram_free(HeadHistogram *histogram)
{
    profiles_free(histogram->profiles);
}

static void add_visits(const HeadHistogram *histogram, int32_t axis, MonomerKind kind,
                       uint32_t slice, double factor)
{
    const AxisHistogram *along = &histogram->along[axis];
    const uint32_t extent = histogram->lattice->extent[axis];
    histogram->add_scaled(along->against[kind] + extent - slice, along->visits, extent, factor);
}

void histogram_enter(HeadHistogram *histogram, MonomerKind kind, uint32_t site, double change)
{
    for (int32_t axis = histogram->first_axis; axis < histogram->lattice->d; axis++) {
        const uint32_t slice = lattice_coordinate(histogram->lattice, site, axis);
        add_visits(histogram, axis, kind, slice, -change);
        histogram->profiles[axis].count[kind][slice] += change;
    }
}

static void settle_channel(const HeadHistogram *histogram, int32_t axis, MonomerKind kind,
                           Chain *chain)
{
    const Plan *plan = chain->plan;
    const uint32_t extent = histogram->lattice->extent[axis];
    const double *living = histogram->profiles[axis].count[kind];
    for (uint32_t slice = 0; slice < extent; slice++)
        if (living[slice] > 0)
            add_visits(histogram, axis, kind, slice, living[slice]);

    double *against = histogram->along[axis].against[kind];
    against[NO_DISTANCE] = 0;
    const Sum channel = kind == MONOMER_PHI ? SUM_CHARGED : SUM_ANOMALOUS;
    double *sums = chain->sums + sums_offset(plan, axis, channel);
    const double norm =
        tail_source(&plan->model) * model_volume(&plan->model) * sums_separations(plan, axis);
    for (uint32_t t = 0; t < extent; t++)
        sums[t] += (against[t] + against[extent + t]) / norm;
}

void histogram_settle(HeadHistogram *histogram, Chain *chain)
{
    const Model *model = &chain->plan->model;
    for (int32_t axis = histogram->first_axis; axis < model->d; axis++) {
        settle_channel(histogram, axis, MONOMER_PHI, chain);
        settle_channel(histogram, axis, MONOMER_PHI_STAR, chain);
    }
    for (int32_t t = 0; model->source > 0 && t < model->nt; t++)
        chain->sums[SUM_CONDENSATE] +=
            histogram->along[model->d - 1].visits[t] / model_volume(model);
    memset(histogram->along[histogram->first_axis].visits, 0,
           histogram_size(chain->plan) * sizeof(double));
}
