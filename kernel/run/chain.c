#include "kernel/run/chain.h"

#include <stdlib.h>

#include "kernel/measure/vectors.h"

Fault chain_create(Chain *chain, const Plan *plan, int32_t index, Series *series)
{
    *chain = (Chain){.plan = plan, .index = index, .series = series};
    chain->sums = calloc(sums_width(plan), sizeof *chain->sums);
    return chain->sums != NULL ? NO_FAULT : FAULT_MEMORY;
}

void chain_free(Chain *chain)
{
    free(chain->sums);
}

Rng chain_rng(const Chain *chain)
{
    const Plan *plan = chain->plan;
    const Model *model = &plan->model;
    const double identity[] = {model->d,      model->ns,       model->nt,
                               model->kappa,  model->lambda,   model->mu,
                               model->source, plan->algorithm, chain->index};
    uint64_t hash = rng_mix(0, plan->seed);
    for (size_t i = 0; i < sizeof identity / sizeof *identity; i++)
        hash = rng_mix_real(hash, identity[i]);
    if (plan_has_charge(plan))
        hash = rng_mix_real(hash, plan->charge);
    if (plan->find_source)
        hash = rng_mix(hash, 1);
    if (model->components != 2)
        hash = rng_mix_real(rng_mix_real(hash, model->components), model->neutral_source);
    if (model->action != ACTION_PHI4)
        hash = rng_mix_real(rng_mix_real(hash, model->action), model->imaginary_source);
    return (Rng){{rng_mix(hash, 0), rng_mix(hash, 1), rng_mix(hash, 2), rng_mix(hash, 3)}};
}

/* A measurement stands for `interval` visits to closed configurations, and has their weight, so
 * that chains with different intervals count alike. */
double chain_measuring_weight(const Chain *chain, double return_weight)
{
    return return_weight * chain->interval;
}

void chain_measure(Chain *chain, double weight, const double values[SUM_COUNT])
{
    chain->sums[SUM_MEASURED] += weight;
    add_scaled(chain->sums, values, SUM_COUNT, weight);
    series_add(chain->series, series_capacity(chain->plan), weight, values);
}

void chain_serialise(Chain *chain, Archive *archive)
{
    archive_count(archive, &chain->thermal_returns, INT64_MAX / 2);
    archive_integer(archive, &chain->interval, 0, INT32_MAX);
    archive_integer(archive, &chain->countdown, chain->interval > 0, INT32_MAX);
}
