#include "kernel/measure/sums.h"

#include <math.h>

#define MEASUREMENT(id, name, rank, estimator, observable, applies, meaning) \
    {#name, rank, ESTIMATOR_##estimator, observable, meaning},
#define APPLIES(id, name, rank, estimator, observable, applies, meaning) applies,
#define CORRELATOR_BIT(id, name, rank, ...) | (uint64_t)((rank) == CORRELATOR) << SUM_##id

const Measurement measurements[SUM_COUNT] = {MEASUREMENTS(MEASUREMENT)};

_Static_assert(SUM_COUNT < 64, "a plan has a bit for each sum");

bool sums_apply(const Plan *plan, Sum sum)
{
    return (const bool[]){MEASUREMENTS(APPLIES)}[sum];
}

bool sums_held(const Plan *plan, Sum sum)
{
    return (plan->absent >> sum & 1) == 0;
}

static size_t correlators_before(const Plan *plan, Sum sum)
{
    const uint64_t held = (0 MEASUREMENTS(CORRELATOR_BIT)) & ~plan->absent;
    return (size_t)__builtin_popcountll(held & ((UINT64_C(1) << sum) - 1));
}

size_t sums_width(const Plan *plan)
{
    const size_t slices = (size_t)plan->model.nt * (size_t)(1 + plan->momenta) +
                          (plan->spatial ? (size_t)plan->model.ns : 0);
    return SUM_COUNT + correlators_before(plan, SUM_COUNT) * slices;
}

size_t sums_fields(const Plan *plan, SumField fields[SUMS_MAX_FIELDS])
{
    size_t count = 0;
    for (int32_t momentum = 0; momentum <= plan->momenta + plan->spatial; momentum++)
        for (Sum sum = 0; sum < SUM_COUNT; sum++) {
            const int32_t axis = momentum > plan->momenta ? 0 : plan->model.d - 1 + momentum;
            const Rank rank = measurements[sum].rank;
            if (sums_held(plan, sum) && (rank == CORRELATOR || (rank == SCALAR && momentum == 0)))
                fields[count++] =
                    (SumField){sum, axis, sums_offset(plan, axis, sum),
                               rank == SCALAR ? 1 : (size_t)model_extent(&plan->model, axis)};
        }
    return count;
}

int32_t sums_first_axis(const Plan *plan)
{
    return plan->spatial ? 0 : plan->model.d - 1;
}

int32_t sums_last_axis(const Plan *plan)
{
    return plan->model.d - 1 + plan->momenta;
}

const char *sums_suffix(const Plan *plan, int32_t axis)
{
    static const char *const suffixes[1 + PLAN_MAX_MOMENTA] = {
        "",    "_p1",  "_p2",  "_p3",  "_p4",  "_p5",  "_p6",  "_p7", "_p8",
        "_p9", "_p10", "_p11", "_p12", "_p13", "_p14", "_p15", "_p16"};
    return axis < plan->model.d - 1 ? "_space" : suffixes[axis - (plan->model.d - 1)];
}

size_t sums_offset(const Plan *plan, int32_t axis, Sum sum)
{
    const Model *model = &plan->model;
    if (measurements[sum].rank != CORRELATOR)
        return sum;
    const size_t in_time = correlators_before(plan, SUM_COUNT) * (size_t)model->nt;
    const int32_t earlier = axis < model->d - 1 ? 1 + plan->momenta : axis - (model->d - 1);
    return SUM_COUNT + (size_t)earlier * in_time +
           correlators_before(plan, sum) * (size_t)model_extent(model, axis);
}

double sums_separations(const Plan *plan, int32_t axis)
{
    const Model *model = &plan->model;
    const double axes = axis == model->d - 1 ? 1 : model->d - 1;
    return axes * model_volume(model) / model_extent(model, axis);
}
