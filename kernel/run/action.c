#include "kernel/run/action.h"

const Action *action_of(const Model *model)
{
    static const Action *const actions[ACTION_COUNT] = {&phi4_action, &potts_action};
    return actions[model->action];
}

const char *plan_known_fault(const Plan *plan)
{
    const Action *action = action_of(&plan->model);
    return action->known_fault != NULL ? action->known_fault(plan) : NULL;
}

bool plan_complete(Plan *plan, Refusal *refusal)
{
    if (!plan_check(plan, refusal))
        return false;
    if (plan->model.d == 1)
        plan->model.ns = 1;
    if (!action_of(&plan->model)->complete(plan, refusal))
        return false;
    plan->blocks = (plan->blocks + plan->chains - 1) / plan->chains * plan->chains;
    for (Sum sum = (Sum)SUM_FIRST_LATER; sum < SUM_COUNT; sum++)
        plan->absent |= (uint64_t)!sums_apply(plan, sum) << sum;
    return plan_check(plan, refusal);
}
