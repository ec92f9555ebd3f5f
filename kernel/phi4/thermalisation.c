#include "kernel/phi4/thermalisation.h"

#include <math.h>

/* An automatic `thermalize` stops at this or at sweeps / 4, whichever is more. It is a judgement on
 * how long a user will wait unasked; worm-sim warns where it is too short. */
static const double MOST_AUTOMATIC_SWEEPS = 4096;

/* The fraction of the mean field's radius that lies in phi or in s3, as `role` says. */
static double share_of(const Model *model, Role role)
{
    const MeanField mean = model_mean_field(model);
    const double neutral = mean.neutral / mean.radius;
    return role == ROLE_FIRST ? sqrt(1 - neutral * neutral) : role == ROLE_NEUTRAL ? neutral : 0;
}

/* The charge that a uniform field of this size carries: kappa field^2 sinh(2 mu) ns^(d - 1). */
static double uniform_charge(const Model *model, double field)
{
    return model->kappa * field * field * sinh(2 * model->mu) * model_slice_volume(model);
}

Model start_model(const Plan *plan)
{
    Model model = plan->model;
    for (double low = -64, high = 64; plan_has_charge(plan) && high - low > 1e-9;) {
        model.mu = (low + high) / 2;
        *(uniform_charge(&model, model_mean_field(&model).radius * share_of(&model, ROLE_FIRST)) <
                  plan->charge + 0.5
              ? &low
              : &high) = model.mu;
    }
    return model;
}

static double mean_radius(const Plan *plan)
{
    const Model model = start_model(plan);
    return model_mean_field(&model).radius;
}

/* A step changes one line, so the autocorrelation time grows with the mean and the variance of
 * their number. For the lifted worm it also grows with the `imbalance` of the rates of growing and
 * shrinking. The factors come from worm-tau on lattices with many lines:
 * tests/long/thermalisation.bats holds them to one to four times the measured time. For metropolis
 * at lambda >= 1 they give up to 12 times. */
double thermalisation_tau(const Plan *plan)
{
    const Model start = start_model(plan), *model = &start;
    const MeanField mean = model_mean_field(model);
    const double growing =
        model_hopping(model) + (model->source + model->neutral_source) / 2 / monomer_slowdown(plan);
    const double imbalance = fmax(1, growing * mean.radius * mean.radius / mean.lines);
    const double steps = plan->algorithm == ALGORITHM_LIFTED
                             ? 3 * mean.lines * imbalance + 2.5 * mean.variance * (imbalance - 0.95)
                             : 15 * mean.lines + 2 * mean.variance;
    return steps * model_volume(model) / (double)model_sweep_steps(model);
}

/* Eight autocorrelation times leave e^-8 of the initial bias. A free field that starts at its mean
 * has none, and gets two, in which to begin to fluctuate. */
double thermalisation_sweeps(const Plan *plan)
{
    const bool at_mean =
        plan->model.lambda == 0 && fabs(plan->field / mean_radius(plan) - 1) < 1e-3;
    return (at_mean ? 2 : 8) * thermalisation_tau(plan);
}

/* The least automatic thermalisation. The factors are judgements, not fits: with them the tests in
 * tests/kernel/ reach the exact values, and those published in arXiv:1602.09017. Metropolis
 * diffuses, and gets 16 times as long. Small lattices get 2^18 steps, which cost milliseconds. */
static double usual_sweeps(const Plan *plan)
{
    const Model start = start_model(plan), *model = &start;
    const bool lifted = plan->algorithm == ALGORITHM_LIFTED;
    const double sweeps =
        (lifted ? 64 : 1000) * (plan->find_source ? 4 : 1) *
        fmax(1, (model_hopping(model) + (model->source + model->neutral_source) / 2) / 2);
    /* A random walk around the time direction takes nt^2 steps. Learning a flat histogram takes
     * hundreds of them, and finding mu dozens. */
    const double walks = (plan->flatten           ? 1024.0
                          : plan_has_charge(plan) ? 32
                                                  : 0) *
                         model->nt * model->nt;
    const double steps = fmax(1 << 18, walks) * (lifted ? 1 : 16);
    return fmax(sweeps, steps / (double)model_sweep_steps(model));
}

void thermalisation_choose(Plan *plan)
{
    const double usual = usual_sweeps(plan);
    if (plan->field == PLAN_AUTOMATIC) {
        plan->field = 0;
        if (thermalisation_sweeps(plan) > usual)
            plan->field = round(mean_radius(plan) * 1e4) / 1e4;
    }
    const double most = fmax(MOST_AUTOMATIC_SWEEPS, (double)plan->sweeps / 4);
    if (plan->thermalize == PLAN_AUTOMATIC)
        plan->thermalize = (int64_t)ceil(fmax(usual, fmin(thermalisation_sweeps(plan), most)));
}

StartLines start_lines(const Plan *plan, Role role)
{
    const Model start = start_model(plan), *model = &start;
    const double field = plan->field * share_of(model, role), hop = model->kappa * field * field;
    const double mu = role == ROLE_FIRST ? model->mu : 0;
    StartLines first = {.monomers = model_source(model, role) * field / 2};
    if (role == ROLE_FIRST)
        first.windings =
            plan->start_winding +
            (plan_has_charge(plan) ? plan->charge : llround(uniform_charge(model, field)));
    for (int32_t axis = 0; axis < model->d; axis++)
        first.pairs[axis] = hop / 2 * (axis == model->d - 1 ? exp(-2 * fabs(mu)) : 1);
    return first;
}
