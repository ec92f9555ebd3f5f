#include "kernel/run/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "kernel/measure/sums.h"
#include "kernel/run/settling.h"

const char *const algorithm_names[ALGORITHM_COUNT] = {"lifted", "metropolis"};

/* Centuries of computing, and exact in an int64_t with room to spare. */
static const double MAX_STEPS = 1e18;

#define TYPE_OF(type) \
    _Generic((type *)NULL, int32_t *: TYPE_INT32, int64_t *: TYPE_INT64, uint64_t *: TYPE_UINT64, double *: TYPE_REAL, bool *: TYPE_FLAG, Algorithm *: TYPE_ALGORITHM)
#define MODEL_KEY(type, name, kind, ...) \
    {#name, offsetof(Plan, model.name), sizeof(type), TYPE_OF(type), KEYS_##kind, __VA_ARGS__},
#define RUN_KEY(type, name, kind, ...) \
    {#name, offsetof(Plan, name), sizeof(type), TYPE_OF(type), KEYS_##kind, __VA_ARGS__},

const Key plan_keys[KEY_COUNT] = {MODEL_KEYS(MODEL_KEY) RUN_KEYS(RUN_KEY)};

bool key_may_be_automatic(const Key *key)
{
    return key->fallback != NULL && strcmp(key->fallback, "auto") == 0;
}

bool key_may_be_none(const Key *key)
{
    return key->fallback != NULL && strcmp(key->fallback, "none") == 0;
}

static bool check_limits(const Plan *plan, Refusal *refusal)
{
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++) {
        const int32_t *value = (const void *)((const char *)plan + key->offset);
        if (key->least < key->most && (*value < key->least || *value > key->most) &&
            !(*value == PLAN_AUTOMATIC && key_may_be_automatic(key)))
            return refuse(refusal, key->name, "%s must be from %d to %d", key->name, key->least,
                          key->most);
    }
    return true;
}

/* More chains fill more lanes and threads, but each must thermalise and hold a lattice. */
static int32_t automatic_chains(const Plan *plan)
{
    const bool lifted = plan->algorithm == ALGORITHM_LIFTED;
    const int64_t volume = (int64_t)model_volume(&plan->model) *
                           (plan->model.components == 2 ? 1 : model_colours(&plan->model) + 1);
    const bool in_lanes = lifted && plan->sweeps >= 4 * plan->thermalize && volume <= 1 << 22;
    int32_t chains = in_lanes ? TEAM_SIZE : 1;
    const int32_t most = in_lanes ? 64 : 4;
    while (chains < most && 2 * chains <= plan->blocks / 2 && chains * volume <= 1 << 22 &&
           2 * chains * plan->thermalize <= plan->sweeps / 8)
        chains *= 2;
    return chains;
}

static bool check_charge(const Plan *plan, Refusal *refusal)
{
    const Model *model = &plan->model;
    if (!plan_seeks(plan))
        return true;
    if (model->source > 0)
        return refuse(refusal, "charge",
                      "charge needs source = 0: with a source the charge is not conserved");
    if (model->components == 1)
        return refuse(refusal, "charge",
                      "charge needs components = 2 or more: one real component carries none");
    if (model->kappa == 0)
        return refuse(refusal, "charge",
                      "charge needs kappa > 0: without hopping no charge can enter");
    if (model->lambda == 0)
        return refuse(
            refusal, "charge",
            "charge needs lambda > 0: in a free field the likeliest charge is 0 at every mu");
    if (!isfinite(model->mu))
        return refuse(refusal, "mu", "mu must be finite");
    const Model crowded = settling_model(plan);
    if (!model_check(&crowded, refusal))
        return refuse(refusal, "charge",
                      "charge is too large for this lattice, whose sites could not hold its lines");
    return true;
}

static bool check_methods(const Plan *plan, Refusal *refusal)
{
    if (plan->algorithm != ALGORITHM_LIFTED && plan->algorithm != ALGORITHM_METROPOLIS)
        return refuse(refusal, "algorithm", "algorithm must be lifted or metropolis");
    const bool lifted = plan->algorithm == ALGORITHM_LIFTED;
    if (plan->sum_q && lifted)
        return refuse(refusal, "sum_q",
                      "sum_q needs algorithm = metropolis: the lifted worm has no q variables");
    if (!lifted && plan->model.components != 2)
        return refuse(refusal, "components",
                      "components other than 2 need algorithm = lifted: the paper's algorithm is "
                      "that of the complex field");
    if (plan->momenta > (plan->model.d > 1 ? plan->model.ns / 2 : 0))
        return refuse(
            refusal, "momenta",
            "momenta must be at most ns / 2, and 0 where d = 1: the lattice has no others");
    if (plan->start_winding != 0 && plan->model.components == 1)
        return refuse(
            refusal, "start_winding",
            "start_winding needs components = 2 or more: one real component carries no charge");
    if (plan->flatten && lifted && model_has_source(&plan->model))
        return refuse(refusal, "flatten",
                      "flatten with a source needs algorithm = metropolis: every monomer is a tail "
                      "of the lifted worm, so there is no one distance to weight");
    if (plan->spatial && plan->model.d == 1)
        return refuse(refusal, "spatial", "spatial needs d > 1: there is no spatial axis");
    const Model start = settling_model(plan);
    const double largest = 2 * model_mean_field(&start).radius + 2;
    if (plan->field != PLAN_AUTOMATIC && !(plan->field >= 0 && plan->field <= largest))
        return refuse(refusal, "field", "field must be from 0 to %.3g here", largest);
    const int64_t most = plan->model.kappa > 0 ? 16 * (int64_t)model_slice_volume(&plan->model) : 0;
    if (llabs(plan->start_winding) > most)
        return refuse(refusal, "start_winding", "start_winding must be from %lld to %lld here",
                      (long long)-most, (long long)most);
    return true;
}

static bool may_pull(const Plan *plan)
{
    return plan->algorithm == ALGORITHM_LIFTED && !model_has_source(&plan->model) &&
           !plan->flatten && plan->thermalize != 0;
}

static bool may_be_dense(const Plan *plan)
{
    return plan->algorithm == ALGORITHM_LIFTED && plan->model.components == 2 && !plan->flatten;
}

static bool check_speed(const Plan *plan, Refusal *refusal)
{
    if (plan->pull != PLAN_AUTOMATIC && !(plan->pull >= 0 && plan->pull <= 4))
        return refuse(refusal, "pull", "pull must be from 0 to 4");
    if (plan->pull > 0 && !may_pull(plan))
        return refuse(refusal, "pull",
                      "pull needs algorithm = lifted, some thermalisation, no flatten, and no "
                      "source, so that there is one tail");
    if (plan->dense == 1 && !may_be_dense(plan))
        return refuse(refusal, "dense",
                      "dense needs algorithm = lifted, two components, and no flatten");
    return true;
}

/* Pulling makes the head's visits about equal at each distance. It is no help on a narrow lattice,
 * along which the head has to diffuse anyway. Counts pay once a stack would often overflow. */
static void choose_speed(Plan *plan)
{
    const Model model = settling_model(plan);
    const bool is_wide = model.d > 1 && model.ns >= 6 && model.nt <= model.ns * model.ns;
    const double lines = model_mean_field(&model).lines;
    if (plan->pull == PLAN_AUTOMATIC)
        plan->pull = may_pull(plan) && is_wide && model.lambda > 0 ? fmin(model.d - 1, 2) : 0;
    if (plan->dense == PLAN_AUTOMATIC)
        plan->dense = may_be_dense(plan) && lines > (model.d < 4 ? 5 : 3.5) && lines < 100;
}

static bool check_lengths(const Plan *plan, Refusal *refusal)
{
    const double most = MAX_STEPS / (double)model_sweep_steps(&plan->model);
    if (plan->sweeps < 1 || (double)plan->sweeps > most)
        return refuse(refusal, "sweeps", "sweeps must be from 1 to %.3g on this lattice", most);
    if (plan->thermalize < PLAN_AUTOMATIC || (double)plan->thermalize > most / PLAN_MAX_CHAINS)
        return refuse(refusal, "thermalize", "thermalize must be from 0 to %.3g on this lattice",
                      most / PLAN_MAX_CHAINS);
    return check_limits(plan, refusal);
}

bool plan_complete(Plan *plan, Refusal *refusal)
{
    Model model = plan->model;
    model.mu = plan_seeks(plan) ? 0 : model.mu; /* any guess will do */
    if (!check_limits(plan, refusal) || !model_check(&model, refusal) ||
        !check_charge(plan, refusal) || !check_methods(plan, refusal) ||
        !check_speed(plan, refusal) || !check_lengths(plan, refusal))
        return false;
    if (plan->model.d == 1)
        plan->model.ns = 1;
    settling_choose(plan);
    choose_speed(plan);
    if (plan->chains == PLAN_AUTOMATIC)
        plan->chains = automatic_chains(plan);
    plan->blocks = (plan->blocks + plan->chains - 1) / plan->chains * plan->chains;
    for (Sum sum = (Sum)SUM_FIRST_LATER; sum < SUM_COUNT; sum++)
        plan->absent |= (uint64_t)!sums_apply(plan, sum) << sum;
    if (plan->flatten && plan->thermalize == 0)
        return refuse(
            refusal, "thermalize",
            "flatten learns its weights during thermalisation, so thermalize cannot be 0");
    if (plan_seeks(plan) && plan->thermalize == 0)
        return refuse(refusal, "thermalize",
                      "charge finds its mu during thermalisation, so thermalize cannot be 0");
    return check_lengths(plan, refusal);
}

bool plan_extend(Plan *plan, int64_t sweeps, Refusal *refusal)
{
    if (sweeps < plan->sweeps)
        return refuse(refusal, "sweeps", "the run has %lld sweeps already, and cannot shrink",
                      (long long)plan->sweeps);
    /* The smallest addition that keeps sweeps / blocks, and so the length of a block, exact. */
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
    return check_lengths(plan, refusal);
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
