/* The phi^4 model's Action: which keys go together, and the values of those left `auto`. */
#include <math.h>
#include <stdlib.h>

#include "kernel/phi4/samplers.h"
#include "kernel/phi4/thermalisation.h"
#include "kernel/phi4/tuning.h"
#include "kernel/phi4/weights.h"

/* Resolves chains = auto. The lifted worm gets 16 or more, to fill a SIMD vector, unless that costs
 * too much time or memory. */
static int32_t automatic_chains(const Plan *plan)
{
    const int64_t words = (int64_t)model_volume(&plan->model) *
                          (plan->model.components == 2 ? 1 : model_colours(&plan->model) + 1);
    const bool in_lanes = plan->algorithm == ALGORITHM_LIFTED &&
                          plan->sweeps >= 4 * plan->thermalize && words <= PLAN_ROOMY_WORDS;
    return plan_affordable_chains(plan, in_lanes ? TEAM_SIZE : 1, in_lanes ? 64 : 4, words);
}

static bool check_charge(const Plan *plan, Refusal *refusal)
{
    const Model *model = &plan->model;
    if (!plan_has_charge(plan))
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
    const Model crowded = start_model(plan);
    if (!field_check(&crowded, refusal))
        return refuse(refusal, "charge",
                      "charge is too large for this lattice, whose sites could not hold its lines");
    return true;
}

static bool check_methods(const Plan *plan, Refusal *refusal)
{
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
    const Model start = start_model(plan);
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
    return plan->algorithm == ALGORITHM_LIFTED && !plan->flatten;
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
        return refuse(refusal, "dense", "dense needs algorithm = lifted and no flatten");
    return true;
}

/* Resolves `pull` and `dense`, which change only the speed. About r^(d - 1) sites lie at a distance
 * r from the tail, so the weight r^-pull with pull = min(d - 1, 2) evens out the head's visits.
 * That is no help on a narrow lattice, along which the head has to diffuse anyway. */
static void choose_speed(Plan *plan)
{
    const Model model = start_model(plan);
    const bool is_wide = model.d > 1 && model.ns >= 6 && model.nt <= model.ns * model.ns;
    const double lines = model_mean_field(&model).lines;
    if (plan->pull == PLAN_AUTOMATIC)
        plan->pull = may_pull(plan) && is_wide && model.lambda > 0 ? fmin(model.d - 1, 2) : 0;
    /* The mean lines per site above which counts by direction (`dense`) beat a list in one word. A
     * word lists 9 lines, or 7 in d = 4; a Poisson number of mean 5, or 3.5, exceeds that on 3% of
     * the sites. For N != 2 both take as many instructions near 2.1 sqrt(N). Counts overflow at
     * 127. tests/kernel/speed.bats checks the choice. */
    const double crowded =
        (model.components == 2 ? 5 : 2.1 * sqrt(model.components)) * (model.d < 4 ? 1 : 0.7);
    if (plan->dense == PLAN_AUTOMATIC)
        plan->dense = may_be_dense(plan) && lines > crowded && lines < 100;
}

static bool check_learning(const Plan *plan, Refusal *refusal)
{
    if (plan->find_source &&
        (plan->model.neutral_source > 0 || plan->sum_q || plan->model.source == 0))
        return refuse(
            refusal, "source",
            "source = auto counts the monomers of one source: it needs neutral_source = 0, "
            "sum_q = no, and a guess that is not 0");
    if (plan->thermalize != 0 || !(plan->flatten || plan_sought(plan) != NULL))
        return true;
    return refuse(refusal, "thermalize", "%s during thermalisation, so thermalize cannot be 0",
                  plan->flatten           ? "flatten learns its weights"
                  : plan_has_charge(plan) ? "charge finds its mu"
                                          : "source = auto finds its source");
}

/* Guesses the source for source = auto. One monomer pair is twice as likely as none at 2 / sqrt(V
 * chi), and the susceptibility chi lies between 1 and V, so the guess takes chi = sqrt(V). */
static void guess_source(Plan *plan)
{
    plan->find_source = true;
    plan->model.source = ldexp(2, -3 * ilogb(model_volume(&plan->model)) / 4);
}

static bool complete(Plan *plan, Refusal *refusal)
{
    if (plan->model.source == PLAN_AUTOMATIC)
        guess_source(plan);
    Model model = plan->model;
    model.mu = plan_has_charge(plan) ? 0 : model.mu; /* with `charge`, mu is only a guess */
    if (!field_check(&model, refusal) || !check_charge(plan, refusal) ||
        !check_methods(plan, refusal) || !check_speed(plan, refusal) ||
        !check_learning(plan, refusal))
        return false;
    thermalisation_choose(plan);
    choose_speed(plan);
    if (plan->chains == PLAN_AUTOMATIC)
        plan->chains = automatic_chains(plan);
    return true;
}

static Expectation expect(const Plan *plan)
{
    return (Expectation){.tau = thermalisation_tau(plan),
                         .thermalize = thermalisation_sweeps(plan)};
}

/* There is no long-range order if the worm shrinks faster than it grows even on empty sites. */
static bool is_disordered(const Model *model)
{
    Weights weights = weights_make(model);
    const bool thins_out = weights_extend(&weights, 0) == NO_FAULT &&
                           model_hopping(model) < weights_shrinking(&weights, 1);
    weights_free(&weights);
    return thins_out;
}

/* Tiny runs that between them reach every move, option and measurement. Add a probe with each new
 * key or kind of chain, and change none: stored runs would no longer match their fingerprints. */
static const Probe probes[] = {
    {NULL, "d=3 ns=3 nt=4 kappa=0.25 lambda=7.5 mu=1.2 source=0.3 spatial=yes amplitude=yes"},
    {NULL, "d=3 ns=4 nt=6 kappa=0.25 lambda=7.5 mu=0.9 start_winding=1 amplitude=yes"},
    {NULL, "d=4 ns=2 nt=3 kappa=0.2 lambda=0 mu=-0.2 flatten=yes amplitude=yes"},
    {NULL, "d=2 ns=2 nt=3 kappa=6 lambda=inf mu=0.1 source=0.5"},
    {NULL, "d=2 ns=2 nt=3 kappa=6 lambda=inf mu=0.1 source=0.5 sum_q=yes flatten=yes"},
    {"components", "d=3 ns=2 nt=3 kappa=0.3 lambda=1 mu=0.2 source=0.3 neutral_source=0.4 "
                   "components=4 field=0.5 amplitude=yes"},
    {"components", "d=2 ns=3 nt=4 kappa=1.5 lambda=inf mu=0.1 components=3 flatten=yes"},
    {"components", "d=4 ns=2 nt=2 kappa=0.2 lambda=1 source=0.2 components=1 amplitude=yes"},
    {"components", "d=2 ns=2 nt=3 kappa=3 lambda=inf components=3 dense=1"},
    {"momenta", "d=3 ns=4 nt=3 kappa=0.25 lambda=7.5 mu=0.5 source=0.3 momenta=2 amplitude=yes"},
    {"charge", "d=2 ns=2 nt=6 kappa=0.25 lambda=7.5 charge=1"},
    {"charge", "d=2 ns=4 nt=4 kappa=0.6 lambda=0.1 charge=1 thermalize=200"},
    {"dense", "d=3 ns=2 nt=3 kappa=3 lambda=inf mu=0.1 source=0.5 dense=1"},
    {"pull", "d=2 ns=4 nt=4 kappa=1.5 lambda=inf mu=0.1 pull=1"},
    {"find_source", "d=2 ns=3 nt=4 kappa=0.5 lambda=1 source=auto"},
    {NULL, NULL},
};

const Action phi4_action = {
    .complete = complete,
    .samplers =
        {[ALGORITHM_LIFTED] = &lifted_sampler, [ALGORITHM_METROPOLIS] = &metropolis_sampler},
    .tuner = &phi4_tuner,
    .expect = expect,
    .is_disordered = is_disordered,
    .probes = probes,
};
