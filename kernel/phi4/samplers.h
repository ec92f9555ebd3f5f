/* The two algorithms of the model, and what its Action must know of them. */
#pragma once

#include "kernel/run/action.h"

extern const Sampler lifted_sampler, metropolis_sampler;

/* The number of lifted chains that one thread advances: the lanes of the widest vector. A second
 * vector at once would be no quicker, and would crowd the cache. */
enum { TEAM_SIZE = 16 };

static inline bool plan_recolours(const Plan *plan)
{
    return plan->recolour && plan->model.components > 2;
}
