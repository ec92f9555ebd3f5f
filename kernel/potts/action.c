/* The Potts model as the rest of the program sees it. */
#include "kernel/run/action.h"

#include <math.h>

#include "kernel/potts/state.h"

/* The automatic `thermalize` of the lifted worm is this many sweeps, and on small lattices this
 * many steps. Metropolis steps diffuse, and get four times as many. These are judgements that trade
 * time against a drift, which the checks would report; tests/long/potts.bats finds no bias with
 * them. */
enum { THERMAL_SWEEPS = 256, THERMAL_STEPS = 1 << 18, METROPOLIS_SLOWNESS = 4 };

static bool complete(Plan *plan, Refusal *refusal)
{
    if (!potts_check(&plan->model, refusal))
        return false;
    if (plan->chains == 1 && plan->model.d > 2)
        return refuse(refusal, "chains",
                      "chains must be 2 or more where d > 2: the transition is of first order, and "
                      "only an ordered and a disordered start show whether a run has tunnelled");
    const double sweep = (double)model_sweep_steps(&plan->model);
    const double steps = fmax(THERMAL_STEPS, THERMAL_SWEEPS * sweep) *
                         (plan->algorithm == ALGORITHM_LIFTED ? 1 : METROPOLIS_SLOWNESS);
    if (plan->thermalize == PLAN_AUTOMATIC)
        plan->thermalize = (int64_t)ceil(steps / sweep);
    if (plan->chains == PLAN_AUTOMATIC)
        plan->chains = plan_affordable_chains(plan, 4, 16, model_volume(&plan->model));
    return true;
}

/* The number of axes with more than one site. Along any other axis a link joins a spin to itself,
 * and adds only a constant to the action. */
static int32_t true_dimensions(const Model *model)
{
    return (model->ns > 1 ? model->d - 1 : 0) + (model->nt > 1);
}

/* The kappa at which the spins order without a field, by the number of true dimensions. A chain
 * never orders, but from kappa = 2 on its correlation length is over 7 sites. */
static const double TRANSITIONS[1 + MODEL_MAX_DIMENSION] = {INFINITY, 2, 0.670035, 0.36704, 0.2586};

/* The only slow mode is the phase at the first-order transition of three and four dimensions. The
 * two phases coexist where the log of the odds for order, (kappa - transition) latent_heat V + h V
 * / 2, is small. The worm itself prefers order by up to a factor V, so the range is wider on the
 * other side. The time to tunnel is a fit to tau_int of the energy on 16^3 to 32^3 and on 6^4 to
 * 10^4, and grows with the area of an interface. tests/pipeline/checks/trust.bats tries both sides
 * of the rule. */
static Expectation expect(const Plan *plan)
{
    const Model *model = &plan->model;
    const int32_t d = true_dimensions(model);
    const double volume = model_volume(model), area = volume / fmax(model->ns, model->nt);
    const double transition = TRANSITIONS[d], latent_heat = d == 3 ? 0.24 : 0.55;
    const double field = model->source * volume / 2;
    const double log_odds = (model->kappa - transition) * latent_heat * volume + field;
    const bool coexist = d > 2 && field < 10 && log_odds > -3 - log(volume) && log_odds < 8;
    return (Expectation){.tunnelling = coexist ? 1.4 * exp(0.0035 * area) : 0};
}

/* A bond of the model's clusters is at most as likely as 1 - e^(-3 kappa / 2). If independent bonds
 * of that probability do not percolate even on a tree, the spins cannot order. */
static bool is_disordered(const Model *model)
{
    return (2 * model->d - 1) * -expm1(-1.5 * model->kappa) < 1;
}

/* The worm of release 1.2.0 had no flips, and in a weak field it seldom made three like monomers.
 * Against exact values it was wrong for |g| >= 0.7 h up to h = 0.053, and for any g on ordered
 * lattices of over 100 sites up to h = 0.01. Its potts_period() could also be even, and `lifted`
 * then measured half of the states for long times, up to kappa = 2e-5 or h = 0.03. Each rule is
 * wider by a margin. */
static const char *known_fault(const Plan *plan)
{
    const Model *model = &plan->model;
    if (!model_has_source(model) || sums_held(plan, SUM_FLIPS))
        return NULL;
    if (model->source < 0.2 && fabs(model->imaginary_source) > model->source / 2)
        return "release 1.2.0 began this run, and its worm was wrong in a weak field with an "
               "imaginary_source near the source";
    if (model->source < 0.1 && model_volume(model) > 32 &&
        model->kappa > 0.85 * TRANSITIONS[true_dimensions(model)])
        return "release 1.2.0 began this run, and its worm was wrong in a weak field where the "
               "spins "
               "are ordered or nearly so";
    if (plan->algorithm == ALGORITHM_LIFTED && model->nt / 8 % 2 == 1 &&
        (model->kappa < 0.003 || model->source < 0.1))
        return "release 1.2.0 began this run, and its lifted worm was wrong at this nt in a weak "
               "field "
               "or at small kappa";
    return NULL;
}

static const Probe probes[] = {
    {NULL, "action=potts d=3 ns=2 nt=9 kappa=0.3 source=0.2 imaginary_source=0.24"},
    {NULL, "action=potts d=2 ns=3 nt=4 kappa=0.7"},
    {NULL, NULL},
};

const Action potts_action = {
    .complete = complete,
    .samplers = {&potts_sampler, &potts_sampler},
    .expect = expect,
    .is_disordered = is_disordered,
    .rare_term = potts_rare_term,
    .known_fault = known_fault,
    .orders_odd_chains = true,
    .probes = probes,
};
