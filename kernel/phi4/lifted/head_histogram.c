#include "kernel/phi4/lifted/head_histogram.h"

#include <stdlib.h>
#include <string.h>

#include "kernel/phi4/lifted/rules.h"

static void add_channel(HeadHistogram *histogram, Role head, MonomerKind tail, Sum sum)
{
    histogram->channels[histogram->channel_count++] =
        (Channel){head, tail, sum, histogram->bins_per_slice};
    histogram->bins_per_slice += 2;
}

/* Lists the correlators that the run measures, and gives each its place among the bins. */
static HeadHistogram lay_out(const Plan *plan)
{
    const Model *model = &plan->model;
    const MonomerKind tails[ROLES] = {model->components == 1 ? MONOMER_REAL : MONOMER_PHI,
                                      MONOMER_REAL, MONOMER_KINDS};
    const Sum sums[ROLES] = {SUM_CHARGED, SUM_NEUTRAL, SUM_SPECTATOR};
    HeadHistogram histogram = {0};
    for (Role role = 0; role < ROLES && role < model_roles(model); role++) {
        histogram.bins_per_slice++;
        add_channel(&histogram, role, tails[role], sums[role]);
    }
    if (model->source > 0 && model->components > 1)
        add_channel(&histogram, ROLE_FIRST, MONOMER_PHI_STAR, SUM_ANOMALOUS);
    /* For <s3 phi*> the tails are the stronger source's monomers, as the other's may be too few. */
    if (sums_held(plan, SUM_MIXED) && model->source <= model->neutral_source)
        add_channel(&histogram, ROLE_FIRST, MONOMER_REAL, SUM_MIXED);
    else if (sums_held(plan, SUM_MIXED))
        add_channel(&histogram, ROLE_NEUTRAL, MONOMER_PHI, SUM_MIXED);
    return histogram;
}

size_t histogram_size(const Plan *plan)
{
    const size_t in_space = (size_t)slicings_along_space(plan);
    return lay_out(plan).bins_per_slice *
           (in_space * (size_t)plan->model.ns +
            (slicings_count(plan) - in_space) * (size_t)plan->model.nt);
}

bool histogram_create(HeadHistogram *histogram, const Plan *plan, const Lattice *lattice,
                      double *bins, AddScaled *add)
{
    *histogram = lay_out(plan);
    histogram->lattice = lattice;
    histogram->add_scaled = add;
    histogram->bins = bins;
    return slicings_create(&histogram->slicings, plan);
}

/* The histogram bin for the head's distance from the tail along the slicing's axis. */
static size_t distance_bin(const Lattice *lattice, const Slicing *slicing, uint32_t head,
                           uint32_t tail)
{
    const size_t apart = slicing->extent + lattice_coordinate(lattice, head, slicing->along) -
                         lattice_coordinate(lattice, tail, slicing->along);
    return slicing->extent + (tail == lattice->ghost ? NO_DISTANCE : apart);
}

static double summed_cosines(const Lattice *lattice, const Slicing *slicing, uint32_t head,
                             uint32_t tail)
{
    double sum = 0;
    for (int32_t axis = 0; axis < lattice->d - 1; axis++)
        sum += slicing->wave[abs((int32_t)(lattice_coordinate(lattice, head, axis) -
                                           lattice_coordinate(lattice, tail, axis)))];
    return sum;
}

void histogram_visit(HeadHistogram *histogram, Role role, uint32_t head, uint32_t tail,
                     double weight)
{
    const Lattice *lattice = histogram->lattice;
    const Slicing *slicings = histogram->slicings.items;
    double *bins = histogram->bins;
    for (const Slicing *slicing = slicings; slicing < slicings + histogram->slicings.count;
         slicing++) {
        double *own = bins + role * BINS_PER_ROLE * slicing->extent;
        const uint32_t slice = lattice_coordinate(lattice, head, slicing->along);
        if (slicing->wave == NULL) {
            own[slice] += weight;
            own[distance_bin(lattice, slicing, head, tail)] += weight;
        } else {
            own[slice] +=
                weight * slicing->wave[lattice_coordinate(lattice, head, slicing->across)];
            if (slicing->momentum != slicing[-1].momentum)
                own[distance_bin(lattice, slicing, head, tail)] +=
                    weight * summed_cosines(lattice, slicing, head, tail);
        }
        bins += histogram->bins_per_slice * slicing->extent;
    }
}

/* Adds `factor` * the head's visits to a correlator, by distance from a monomer in `slice`. */
static void add_visits(const HeadHistogram *histogram, double *bins, size_t extent,
                       const Channel *channel, size_t slice, double factor)
{
    histogram->add_scaled(bins + (channel->place + 1) * extent - slice,
                          bins + channel->head * BINS_PER_ROLE * extent, extent, factor);
}

void histogram_add_monomer(HeadHistogram *histogram, MonomerKind kind, uint32_t site, double change)
{
    const Lattice *lattice = histogram->lattice;
    const Channel *end = histogram->channels + histogram->channel_count;
    double *bins = histogram->bins;
    for (const Slicing *slicing = histogram->slicings.items;
         slicing < histogram->slicings.items + histogram->slicings.count; slicing++) {
        const size_t slice = lattice_coordinate(lattice, site, slicing->along);
        const double count =
            slicing->wave == NULL
                ? change
                : change * slicing->wave[lattice_coordinate(lattice, site, slicing->across)];
        slicing->count[kind][slice] += count;
        for (const Channel *channel = histogram->channels; channel < end; channel++)
            if (channel->tail == kind)
                add_visits(histogram, bins, slicing->extent, channel, slice, -count);
        bins += histogram->bins_per_slice * slicing->extent;
    }
}

/* The factor by which binned visits exceed their correlator: the tails' source, times the head's
 * opening_boost(). The N - 3 components s4, s5... share their bins, and are averaged. */
static double tail_weight(const Model *model, const Channel *channel)
{
    if (channel->sum == SUM_MIXED)
        return opening_boost(model, channel->head) *
               (channel->tail == MONOMER_REAL ? model->neutral_source : model->source / 2);
    return opening_source(model) * (channel->head == ROLE_SPECTATOR ? model->components - 3 : 1);
}

static void flush_channel(const HeadHistogram *histogram, const Slicing *slicing, double *bins,
                          const Channel *channel, Chain *chain)
{
    const Plan *plan = chain->plan;
    const size_t extent = slicing->extent;
    for (size_t slice = 0; channel->tail != MONOMER_KINDS && slice < extent; slice++)
        if (slicing->count[channel->tail][slice] != 0)
            add_visits(histogram, bins, extent, channel, slice,
                       slicing->count[channel->tail][slice]);

    double *against = bins + channel->place * extent;
    against[NO_DISTANCE] = 0;
    double *sums = chain->sums + sums_column(plan, channel->sum, slicing->momentum);
    const double norm = tail_weight(&plan->model, channel) * model_volume(&plan->model) *
                        sums_per_slice(plan, slicing->momentum);
    for (size_t t = 0; t < extent; t++)
        sums[t] += (against[t] + against[extent + t]) / norm;
}

static void flush_condensates(const double *bins, Chain *chain)
{
    const Model *model = &chain->plan->model;
    const size_t nt = (size_t)model->nt;
    for (Role role = ROLE_FIRST; role <= ROLE_NEUTRAL; role++)
        for (size_t t = 0; model_source(model, role) > 0 && t < nt; t++)
            chain->sums[role == ROLE_FIRST ? SUM_CONDENSATE : SUM_NEUTRAL_CONDENSATE] +=
                bins[role * BINS_PER_ROLE * nt + t] /
                (opening_boost(model, role) * model_volume(model));
}

void histogram_flush(HeadHistogram *histogram, Chain *chain)
{
    double *bins = histogram->bins;
    for (const Slicing *slicing = histogram->slicings.items;
         slicing < histogram->slicings.items + histogram->slicings.count; slicing++) {
        /* With conserved charge <phi phi*> comes from ghost_flush_flux() instead. */
        const bool skips = slicing->momentum == 0 && sums_apply(chain->plan, SUM_SECTORS);
        for (uint32_t i = skips; i < histogram->channel_count; i++)
            flush_channel(histogram, slicing, bins, &histogram->channels[i], chain);
        if (slicing->momentum == 0)
            flush_condensates(bins, chain);
        bins += histogram->bins_per_slice * slicing->extent;
    }
    memset(histogram->bins, 0, (size_t)(bins - histogram->bins) * sizeof(double));
}
