#include "kernel/measure/closed.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool profiles_create(Profile profiles[MODEL_MAX_DIMENSION], const Plan *plan)
{
    for (int32_t axis = sums_first_axis(plan); axis < plan->model.d; axis++) {
        const size_t extent = (size_t)model_extent(&plan->model, axis);
        double *counts = calloc(MONOMER_KINDS * extent, sizeof *counts);
        if (counts == NULL)
            return false;
        profiles[axis] = (Profile){{counts, counts + extent}};
    }
    return true;
}

void profiles_clear(Profile profiles[MODEL_MAX_DIMENSION], const Plan *plan)
{
    for (int32_t axis = sums_first_axis(plan); axis < plan->model.d; axis++)
        memset(profiles[axis].count[0], 0,
               MONOMER_KINDS * (size_t)model_extent(&plan->model, axis) * sizeof(double));
}

void profiles_free(Profile profiles[MODEL_MAX_DIMENSION])
{
    for (int32_t axis = 0; axis < MODEL_MAX_DIMENSION; axis++)
        free(profiles[axis].count[0]);
}

/* out[t] += factor * values[(origin + t) mod extent] */
static void add_rotated(double *out, const double *values, size_t extent, size_t origin,
                        double factor)
{
    add_scaled(out, values + origin, extent - origin, factor);
    add_scaled(out + extent - origin, values, origin, factor);
}

/* Adds the naive correlators along an axis, and returns the number of monomers. */
static double correlate_monomers(const Closed *closed, double weight, int32_t axis, Chain *chain)
{
    const Plan *plan = chain->plan;
    const Model *model = &plan->model;
    const size_t extent = (size_t)model_extent(model, axis);
    const double *phi = closed->profiles[axis].count[MONOMER_PHI];
    const double *star = closed->profiles[axis].count[MONOMER_PHI_STAR];
    double *charged = chain->sums + sums_offset(plan, axis, SUM_NAIVE_CHARGED);
    double *anomalous = chain->sums + sums_offset(plan, axis, SUM_NAIVE_ANOMALOUS);
    const double unit = weight / (model->source * model->source * model_volume(model) *
                                  sums_separations(plan, axis));
    double monomers = 0;
    for (size_t slice = 0; slice < extent; slice++) {
        if (phi[slice] > 0) {
            add_rotated(charged, star, extent, slice, 2 * unit * phi[slice]);
            add_rotated(anomalous, phi, extent, slice, unit * phi[slice]);
        }
        if (star[slice] > 0)
            add_rotated(anomalous, star, extent, slice, unit * star[slice]);
        monomers += phi[slice] + star[slice];
    }
    /* A monomer is not correlated with itself, and <q q> on one site is more than <q> <q>. */
    charged[0] += 2 * unit * closed->pair_variance;
    anomalous[0] += unit * (2 * closed->pair_variance - monomers);
    return monomers;
}

/* Given the lines, the sites' r^2 are independent. So the correlator is that of their means, and at
 * distance 0 each site adds its variance. */
static void correlate_r2(const Closed *closed, double weight, int32_t axis, Chain *chain)
{
    const Model *model = &chain->plan->model;
    const size_t nt = (size_t)model->nt, extent = (size_t)model_extent(model, axis);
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
            profile[axis == model->d - 1 ? t : slice] += r2[t];
            variance += r2[t] * (next[t] - r2[t]);
        }
    }
    double *amplitude = chain->sums + sums_offset(chain->plan, axis, SUM_AMPLITUDE);
    const double unit = weight / (model_volume(model) * sums_separations(chain->plan, axis));
    for (size_t slice = 0; slice < extent; slice++)
        add_rotated(amplitude, profile, extent, slice, unit * profile[slice]);
    amplitude[0] += unit * variance;
    free(r2);
}

void closed_record(const Closed *closed, double return_weight, Chain *chain)
{
    /* A measurement stands for all returns since the last, so chains count alike whatever their
     * interval. */
    const double weight = return_weight * chain->interval;
    const Model *model = &chain->plan->model;
    const int32_t time = model->d - 1;
    const double volume = model_volume(model);
    double values[SUM_COUNT] = {
        [SUM_MEASURED] = 1,
        [SUM_ENERGY] = model->kappa > 0 ? closed->lines / (model->kappa * volume) : 0,
        [SUM_DENSITY] = closed->flux[time] / volume,
        [SUM_R2] = closed->r2 / volume,
    };
    for (int32_t axis = sums_first_axis(chain->plan); model->source > 0 && axis <= time; axis++)
        values[SUM_NAIVE_CONDENSATE] =
            correlate_monomers(closed, weight, axis, chain) / (model->source * volume);
    for (int32_t axis = sums_first_axis(chain->plan); axis <= time; axis++)
        if (sums_held(chain->plan, SUM_AMPLITUDE))
            correlate_r2(closed, weight, axis, chain);
    for (int32_t axis = 0; axis < time; axis++)
        chain->sums[SUM_WINDING2] += weight * pow(closed->flux[axis] / model->ns, 2) / time;

    add_scaled(chain->sums, values, SUM_COUNT, weight);
    series_add(chain->series, series_capacity(chain->plan), weight, values);
}
