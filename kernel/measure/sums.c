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
    const Model *model = &plan->model;
    const bool is_phi4 = model->action == ACTION_PHI4, is_potts = model->action == ACTION_POTTS;
    const bool is_lifted = plan->algorithm == ALGORITHM_LIFTED;
    const bool has_charge = is_phi4 && model->components > 1;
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
    for (int32_t i = 0; i <= plan->momenta + plan->spatial; i++)
        for (Sum sum = 0; sum < SUM_COUNT; sum++) {
            const int32_t momentum = i > plan->momenta ? ALONG_SPACE : i;
            const Rank rank = measurements[sum].rank;
            if (sums_held(plan, sum) && (rank == CORRELATOR || (rank != HISTOGRAM && i == 0)))
                fields[count++] = (SumField){sum, momentum, sums_column(plan, sum, momentum),
                                             rank == CORRELATOR ? sums_slices(plan, momentum) : 1};
        }
    return count;
}

size_t sums_column(const Plan *plan, Sum sum, int32_t momentum)
{
    if (measurements[sum].rank != CORRELATOR)
        return sum;
    const size_t in_time = correlators_before(plan, SUM_COUNT) * (size_t)plan->model.nt;
    const int32_t earlier = momentum == ALONG_SPACE ? 1 + plan->momenta : momentum;
    return SUM_COUNT + (size_t)earlier * in_time +
           correlators_before(plan, sum) * sums_slices(plan, momentum);
}

size_t sums_slices(const Plan *plan, int32_t momentum)
{
    return (size_t)(momentum == ALONG_SPACE ? plan->model.ns : plan->model.nt);
}

/* A correlator along space or at a momentum is summed over the d - 1 choices of spatial axis. */
double sums_per_slice(const Plan *plan, int32_t momentum)
{
    const double axes = momentum == 0 ? 1 : plan->model.d - 1;
    return axes * model_volume(&plan->model) / (double)sums_slices(plan, momentum);
}

const char *sums_ending(int32_t momentum)
{
    static const char *const endings[1 + PLAN_MAX_MOMENTA] = {
        "",    "_p1",  "_p2",  "_p3",  "_p4",  "_p5",  "_p6",  "_p7", "_p8",
        "_p9", "_p10", "_p11", "_p12", "_p13", "_p14", "_p15", "_p16"};
    return momentum == ALONG_SPACE ? "_space" : endings[momentum];
}
