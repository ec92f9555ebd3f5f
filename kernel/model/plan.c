#include "kernel/model/plan.h"

#include <math.h>
#include <string.h>

const char *const algorithm_names[ALGORITHM_COUNT] = {"lifted", "metropolis"};
const char *const action_names[ACTION_COUNT] = {"phi4", "potts"};

/* The most steps in a run: centuries of computing, and well within an int64_t. */
static const double MAX_STEPS = 1e18;

#define TYPE_OF(type) \
    _Generic((type *)NULL, int32_t *: TYPE_INT32, int64_t *: TYPE_INT64, uint64_t *: TYPE_UINT64, \
             double *: TYPE_REAL, bool *: TYPE_FLAG, default: TYPE_CHOICE)
#define MODEL_KEY(type, name, kind, ...) \
    {#name, offsetof(Plan, model.name), sizeof(type), TYPE_OF(type), KEYS_##kind, __VA_ARGS__},
#define RUN_KEY(type, name, kind, ...) \
    {#name, offsetof(Plan, name), sizeof(type), TYPE_OF(type), KEYS_##kind, __VA_ARGS__},

const Key plan_keys[KEY_COUNT] = {KEYS(MODEL_KEY, RUN_KEY)};

bool key_applies(const Key *key, const Plan *plan)
{
    return key->only == 0 || (key->only >> plan->model.action & 1) == 1;
}

bool key_may_be_automatic(const Key *key)
{
    return key->takes_auto || (key->fallback != NULL && strcmp(key->fallback, "auto") == 0);
}

bool key_may_be_none(const Key *key)
{
    return key->fallback != NULL && strcmp(key->fallback, "none") == 0;
}

static bool check_limits(const Plan *plan, Refusal *refusal)
{
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++) {
        const int32_t *value = (const void *)((const char *)plan + key->offset);
        if ((key->least < key->most || key->type == TYPE_CHOICE) &&
            (*value < key->least || *value > key->most) &&
            !(*value == PLAN_AUTOMATIC && key_may_be_automatic(key)))
            return refuse(refusal, key->name, "%s must be from %d to %d", key->name, key->least,
                          key->most);
    }
    return true;
}

bool plan_check(const Plan *plan, Refusal *refusal)
{
    if (!check_limits(plan, refusal))
        return false;
    const double volume = pow(plan->model.ns, plan->model.d - 1) * plan->model.nt;
    if (volume > MODEL_MAX_VOLUME)
        return refuse(refusal, "ns", "ns and nt give a volume of %.3g sites; the limit is %d",
                      volume, MODEL_MAX_VOLUME);
    const double most = MAX_STEPS / (double)model_sweep_steps(&plan->model);
    if (plan->sweeps < 1 || (double)plan->sweeps > most)
        return refuse(refusal, "sweeps", "sweeps must be from 1 to %.3g on this lattice", most);
    if (plan->thermalize < PLAN_AUTOMATIC || (double)plan->thermalize > most / PLAN_MAX_CHAINS)
        return refuse(refusal, "thermalize", "thermalize must be from 0 to %.3g on this lattice",
                      most / PLAN_MAX_CHAINS);
    return true;
}

int32_t plan_affordable_chains(const Plan *plan, int32_t least, int32_t most, int64_t words)
{
    int32_t chains = least;
    while (chains < most && 2 * chains <= plan->blocks / 2 && chains * words <= PLAN_ROOMY_WORDS &&
           2 * chains * plan->thermalize <= plan->sweeps / 8)
        chains *= 2;
    return chains;
}

bool plan_extend(Plan *plan, int64_t sweeps, Refusal *refusal)
{
    /* Euclid's gcd gives the fewest blocks that can be added with sweeps / blocks unchanged. */
    int64_t parts = plan_chain_blocks(plan);
    for (int64_t rest = plan->sweeps % parts; rest != 0;) {
        const int64_t divisor = rest;
        rest = parts % divisor;
        parts = divisor;
    }
    const int64_t part_sweeps = plan->sweeps / parts, part_blocks = plan->blocks / parts;
    const int64_t needed = (sweeps - 1) / part_sweeps + 1;
    if (needed > PLAN_MAX_BLOCKS / part_blocks)
        return refuse(refusal, "sweeps", "so many sweeps would need more than %d blocks",
                      PLAN_MAX_BLOCKS);
    plan->sweeps = needed * part_sweeps;
    plan->blocks = (int32_t)(needed * part_blocks);
    return plan_check(plan, refusal);
}

int32_t plan_chain_blocks(const Plan *plan)
{
    return plan->blocks / plan->chains;
}

int64_t plan_block_steps(const Plan *plan)
{
    return (plan->sweeps * model_sweep_steps(&plan->model) + plan->blocks - 1) / plan->blocks;
}

int64_t plan_thermal_steps(const Plan *plan)
{
    return plan->thermalize * model_sweep_steps(&plan->model);
}

double plan_total_steps(const Plan *plan)
{
    return (double)plan->chains * (double)plan_thermal_steps(plan) +
           (double)plan->blocks * (double)plan_block_steps(plan);
}
