#include "kernel/phi4/lifted/rules.h"

#include <math.h>
#include <stdlib.h>

#include "kernel/phi4/lifted/lines.h"
#include "kernel/phi4/thermalisation.h"

static void weigh_colours(Rules *rules, const Model *model)
{
    double below[ROLES] = {0}, total = 0;
    for (uint32_t colour = 0; colour < model_colours(model); colour++)
        below[role_of(colour)] = total += opening_source(model);
    rules->ghost_k = model_volume(model) * total / 2;
    for (Role role = ROLE_FIRST; role < ROLE_SPECTATOR; role++) {
        rules->below_colour[role] = probability_of(below[role], total);
        rules->boost[role] = opening_boost(model, role);
    }
}

Fault rules_create(Rules *rules, const Chain *chains, int32_t count)
{
    const Plan *plan = chains->plan;
    const Model *model = &plan->model;
    *rules = (Rules){
        .lattice = lattice_make(model, plan->dense),
        .weights = weights_make(model),
        .slowdown = monomer_slowdown(plan),
        .rows = plan->flatten ? (uint32_t)(count * flatten_count(plan)) : PULL_LEVELS * ROLES,
        .tabulated = plan->dense ? DENSE_CAPACITY + 1 : TABLE_SIZE,
    };
    for (uint32_t level = 1; level < PULL_LEVELS; level++)
        rules->outwards[level] = probability_of(pull_rho(model, plan->pull, level),
                                                pull_rho(model, plan->pull, level - 1));
    const size_t entries = (size_t)rules->rows * rules->tabulated;
    rules->rates = calloc(rules->rows, sizeof *rules->rates);
    rules->transitions = calloc(entries + 1, sizeof *rules->transitions);
    if (rules->rates == NULL || rules->transitions == NULL)
        return FAULT_MEMORY;
    rules->transitions[entries].weight = 1;
    return weights_extend(&rules->weights, (int32_t)rules->tabulated);
}

void rules_free(Rules *rules)
{
    weights_free(&rules->weights);
    free(rules->rates);
    free(rules->transitions);
}

Transition rules_compute(const Rules *rules, uint32_t row, uint32_t n)
{
    const Rates *c = &rules->rates[row];
    const double k = c->k, e = weights_shrinking(&rules->weights, n);
    Transition transition = transition_make(k, e);
    transition.weight /= c->rho;
    transition.erase = probability_of(1 / rules->weights.ratio[n - 1], k + e);
    const Transition *empty = &rules->transitions[row * rules->tabulated];
    transition.monomer = empty->monomer;
    transition.forward = empty->forward;
    transition.backward = empty->backward;
    return transition;
}

/* Fills one row of the tables of move rates and probabilities. `rho` is the head's extra weight one
 * slice back, here, and one slice on. Its site is never empty, so entry n = 0 has weight 0. */
static void fill_row(Rules *rules, uint32_t row, const Chain *chain, Role role, const double rho[3])
{
    const Model *model = &chain->plan->model;
    const double mu = role == ROLE_FIRST ? model->mu : 0;
    Rates c = {
        .monomer =
            model_source(model, role) / (model_is_real(model, role) ? 1 : 2) / rules->slowdown,
        .forward = model->kappa / 2 * exp(2 * mu) * (rho[2] / rho[1]),
        .backward = model->kappa / 2 * exp(-2 * mu) * (rho[0] / rho[1]),
        .rho = rho[1],
    };
    c.k = c.monomer + c.forward + c.backward + model->kappa * (model->d - 1);
    rules->rates[row] = c;
    rules->transitions[row * rules->tabulated] = (Transition){
        .monomer = c.k > 0 ? (Probability)(c.monomer / c.k * CERTAIN) : 0, /* rounded down */
        .forward = probability_of(c.monomer + c.forward, c.k),
        .backward = probability_of(c.monomer + c.forward + c.backward, c.k),
    };
    for (uint32_t n = 1; n < rules->tabulated; n++)
        rules->transitions[row * rules->tabulated + n] = rules_compute(rules, row, n);
}

static void fill_flattened(Rules *rules, uint32_t first_row, const Chain *chain)
{
    const uint32_t nt = rules->lattice.nt;
    const ChainTuning *tuning = chain->tuning;
    for (uint32_t i = 0; i < (uint32_t)tuning->flatten.count; i++) {
        const double *rho = tuning->flatten.rho + i / nt * nt;
        fill_row(rules, first_row + i, chain, (Role)(i / nt),
                 (const double[]){rho[(i + nt - 1) % nt], rho[i % nt], rho[(i + 1) % nt]});
    }
}

void rules_update(Rules *rules, const Chain *chains, int32_t count)
{
    const Plan *plan = chains->plan;
    weigh_colours(rules, &plan->model);
    if (plan->flatten) {
        for (int32_t i = 0; i < count; i++)
            fill_flattened(rules, (uint32_t)(i * flatten_count(plan)), &chains[i]);
        return;
    }
    const ChainTuning *tuning = chains->tuning;
    for (uint32_t level = 0; level < (tuning->is_pulled ? PULL_LEVELS : 1); level++) {
        const double rho = pull_rho(&plan->model, plan->pull, level);
        for (Role role = 0; role < model_roles(&plan->model); role++)
            fill_row(rules, level * ROLES + role, chains, role, (const double[]){rho, rho, rho});
    }
}
