#include "kernel/phi4/closed.h"

#include <math.h>
#include <stdlib.h>

/* out[t] += factor * values[(origin + t) mod extent] */
static void add_rotated(double *out, const double *values, size_t extent, size_t origin,
                        double factor)
{
    add_scaled(out, values + origin, extent - origin, factor);
    add_scaled(out + extent - origin, values, origin, factor);
}

/* correlator[t] += factor * first[x] * second[x + t], summed over the slices x. */
static void correlate(Chain *chain, const Slicing *slicing, Sum sum, const double *first,
                      const double *second, double factor)
{
    double *out = chain->sums + sums_column(chain->plan, sum, slicing->momentum);
    for (size_t slice = 0; slice < slicing->extent; slice++)
        if (first[slice] != 0)
            add_rotated(out, second, slicing->extent, slice, factor * first[slice]);
}

/* Adds a site's term with itself to a correlator at t = 0. At p != 0, cos and sin get half each. */
static void add_contact(Chain *chain, const Slicing *slicing, Sum sum, double term)
{
    chain->sums[sums_column(chain->plan, sum, slicing->momentum)] +=
        slicing->wave != NULL ? term / 2 : term;
}

/* The factor that turns a product of monomer counts into a term of the correlator. */
static double unit_of(const Chain *chain, const Slicing *slicing, double weight, double sources)
{
    return weight / (sources * model_volume(&chain->plan->model) *
                     sums_per_slice(chain->plan, slicing->momentum));
}

/* The naive correlators of phi, from pairs of monomers. The terms at t = 0 remove each monomer's
 * pair with itself, and under sum_q add the variance <q^2> - <q>^2 of each site. */
static void correlate_charged(const Closed *closed, const Slicing *slicing, double weight,
                              double monomers, Chain *chain)
{
    const double source = chain->plan->model.source,
                 unit = unit_of(chain, slicing, weight, source * source);
    const double *phi = slicing->count[MONOMER_PHI], *star = slicing->count[MONOMER_PHI_STAR];
    double *anomalous =
        chain->sums + sums_column(chain->plan, SUM_NAIVE_ANOMALOUS, slicing->momentum);
    correlate(chain, slicing, SUM_NAIVE_CHARGED, phi, star, 2 * unit);
    for (size_t slice = 0; slice < slicing->extent; slice++) {
        if (phi[slice] != 0)
            add_rotated(anomalous, phi, slicing->extent, slice, unit * phi[slice]);
        if (star[slice] != 0)
            add_rotated(anomalous, star, slicing->extent, slice, unit * star[slice]);
    }
    add_contact(chain, slicing, SUM_NAIVE_CHARGED, 2 * unit * closed->pair_variance);
    add_contact(chain, slicing, SUM_NAIVE_ANOMALOUS, unit * (2 * closed->pair_variance - monomers));
}

static void correlate_real(const Slicing *slicing, double weight, double monomers, Chain *chain)
{
    const Model *model = &chain->plan->model;
    const double source = model->components == 1 ? model->source : model->neutral_source;
    const double *real = slicing->count[MONOMER_REAL],
                 unit = unit_of(chain, slicing, weight, source * source);
    const Sum sum = model->components == 1 ? SUM_NAIVE_CHARGED : SUM_NAIVE_NEUTRAL;
    correlate(chain, slicing, sum, real, real, unit);
    add_contact(chain, slicing, sum, -unit * monomers);
    for (MonomerKind kind = 0; sums_held(chain->plan, SUM_NAIVE_MIXED) && kind < MONOMER_REAL;
         kind++)
        correlate(chain, slicing, SUM_NAIVE_MIXED, slicing->count[kind], real,
                  unit * source / model->source);
}

static void measure_monomers(const Closed *closed, double weight, double values[SUM_COUNT],
                             Chain *chain)
{
    const Model *model = &chain->plan->model;
    const Slicing *slicings = closed->slicings->items;
    double of_phi = 0, real = 0;
    for (size_t slice = 0; slice < slicings->extent; slice++) {
        of_phi += slicings->count[MONOMER_PHI][slice] + slicings->count[MONOMER_PHI_STAR][slice];
        real += slicings->count[MONOMER_REAL][slice];
    }
    for (const Slicing *slicing = slicings; slicing < slicings + closed->slicings->count;
         slicing++) {
        if (model->source > 0 && model->components > 1)
            correlate_charged(closed, slicing, weight, of_phi, chain);
        if (real > 0)
            correlate_real(slicing, weight, real, chain);
    }
    if (model->source > 0)
        values[SUM_NAIVE_CONDENSATE] =
            (model->components == 1 ? real : of_phi) / (model->source * model_volume(model));
    if (model->neutral_source > 0)
        values[SUM_NAIVE_NEUTRAL_CONDENSATE] = real / (model->neutral_source * model_volume(model));
}

/* The correlator of r^2. Given the lines, the sites' r^2 are independent. So it is the correlator
 * of their means, and at distance 0 each site adds its variance. */
static void correlate_r2(const Closed *closed, const Slicing *slicing, double weight, Chain *chain)
{
    const Model *model = &chain->plan->model;
    const int32_t axis = slicing->wave != NULL ? slicing->across : slicing->along;
    const size_t nt = (size_t)model->nt, extent = slicing->extent;
    double *r2 = calloc(2 * nt + extent, sizeof *r2);
    if (r2 == NULL) {
        fault_note(&chain->fault, FAULT_MEMORY);
        return;
    }
    double *next = r2 + nt, *profile = next + nt, variance = 0;
    const int32_t places = model_slice_volume(model), stride = (int32_t)pow(model->ns, axis);
    for (int32_t place = 0; place < places; place++) {
        closed->read(closed->sites, place, 0, r2);
        closed->read(closed->sites, place, 1, next);
        const size_t slice = (size_t)(place / stride % model->ns);
        for (size_t t = 0; t < nt; t++) {
            profile[slicing->along == model->d - 1 ? t : slice] +=
                slicing->wave != NULL ? slicing->wave[slice] * r2[t] : r2[t];
            variance += r2[t] * (next[t] - r2[t]);
        }
    }
    const double unit = unit_of(chain, slicing, weight, 1);
    correlate(chain, slicing, SUM_AMPLITUDE, profile, profile, unit);
    add_contact(chain, slicing, SUM_AMPLITUDE, unit * variance);
    free(r2);
}

void closed_record(const Closed *closed, double return_weight, Chain *chain)
{
    const double weight = chain_measuring_weight(chain, return_weight);
    const Model *model = &chain->plan->model;
    const int32_t time = model->d - 1;
    const double volume = model_volume(model);
    double values[SUM_COUNT] = {
        [SUM_ENERGY] = model->kappa > 0 ? closed->lines / (model->kappa * volume) : 0,
        [SUM_ENERGY2] = model->kappa > 0
                            ? closed->lines * (closed->lines - 1) / pow(model->kappa * volume, 2)
                            : 0,
        [SUM_DENSITY] = closed->flux[time] / volume,
        [SUM_R2] = closed->r2 / volume,
    };
    if (model_has_source(model))
        measure_monomers(closed, weight, values, chain);
    for (size_t i = 0; sums_held(chain->plan, SUM_AMPLITUDE) && i < closed->slicings->count; i++)
        correlate_r2(closed, &closed->slicings->items[i], weight, chain);
    for (int32_t axis = 0; axis < time; axis++)
        chain->sums[SUM_WINDING2] += weight * pow(closed->flux[axis] / model->ns, 2) / time;
    chain_measure(chain, weight, values);
}

void closed_count_returns(Chain *chain, int32_t returns, int32_t pairs, double weight)
{
    const double total = returns * weight;
    chain->sums[SUM_RETURNS] += returns;
    chain->sums[SUM_CLOSED] += total;
    if (returns == 0 || chain->plan->sum_q)
        return;
    chain->sums[SUM_PAIRS] += total * pairs;
    chain->sums[SUM_PAIRS2] += total * pairs * pairs;
    if (chain->distributions != NULL &&
        !distribution_add(&chain->distributions[BY_PAIRS], pairs, &total, 1, 1))
        fault_note(&chain->fault, FAULT_MEMORY);
}
