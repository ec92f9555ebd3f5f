/* Properties of both algorithms on random models. Saving a chain checks every constraint on it. */
#include <string.h>

#include <gsl/gsl_errno.h>

#include "kernel/run/rng.h"
#include "pipeline/spec/keys.h"
#include "tests/unit/helpers/simulate.h"

static double one_of(Rng *rng, double a, double b, double c, double d)
{
    return (const double[]){a, b, c, d}[rng_below(rng, 4)];
}

static Plan random_plan(Rng *rng, Algorithm algorithm, int components)
{
    Plan plan = plan_default();
    Refusal refusal;
    do {
        plan.absent = 0;
        plan.algorithm = algorithm;
        plan.model = (Model){.d = 1 + rng_below(rng, 4), .components = components};
        plan.model.ns = 1 + rng_below(rng, 4);
        plan.model.nt = 1 + rng_below(rng, 7);
        plan.model.kappa =
            one_of(rng, 0.1, 0.3, 1, one_of(rng, 4, 4, 4, 30)) * (rng_below(rng, 12) > 0);
        plan.model.lambda = one_of(rng, 0, 1, 7.5, INFINITY);
        plan.model.mu = components > 1 ? 2 * rng_uniform(rng) - 1 : 0;
        plan.model.neutral_source = components > 2 ? one_of(rng, 0, 0, 0.05, 1.5) : 0;
        plan.momenta = rng_below(rng, 3) == 0;
        plan.field = one_of(rng, 0, 0, 0, 1.2);
        plan.model.source = one_of(rng, 0, 0, 0.05, 1.5);
        plan.spatial = rng_below(rng, 2);
        plan.amplitude = plan.model.nt % 2;
        plan.flatten = rng_below(rng, 3) == 0;
        plan.sum_q = rng_below(rng, 3) == 0;
        plan.start_winding = rng_below(rng, 3) == 0 ? rng_below(rng, 25) - 12 : 0;
        plan.charge = plan.model.source == 0 && plan.model.ns % 2 ? plan.model.nt - 4 : PLAN_NONE;
        plan.dense = rng_below(rng, 3) == 0;
        plan.pull = one_of(rng, 0, 0, 1, 2);
        plan.chains = algorithm == ALGORITHM_LIFTED ? 16 + rng_below(rng, 3) : 2;
        plan.blocks = 3 * plan.chains;
        plan.thermalize = rng_below(rng, 4) * (1 + 300 / model_sweep_steps(&plan.model));
        plan.sweeps = plan.blocks * (1 + 500 / model_sweep_steps(&plan.model));
    } while (!plan_complete(&plan, &refusal));
    return plan;
}

/* Whether the first chains of two runs have the same sums, histograms and series. */
static bool same_chains(const Results *a, const Results *b, int chains)
{
    const int blocks = chains * plan_chain_blocks(&a->plan);
    bool same = memcmp(a->sums, b->sums, blocks * sums_width(&a->plan) * sizeof(double)) == 0;
    for (int i = 0; i < blocks * DISTRIBUTIONS; i++) {
        const Distribution *first = &a->distributions[i / DISTRIBUTIONS][i % DISTRIBUTIONS],
                           *second = &b->distributions[i / DISTRIBUTIONS][i % DISTRIBUTIONS];
        same = same && first->first == second->first && first->count == second->count;
        for (int k = 0; same && k < first->count; k++)
            same = first->weights[k] == second->weights[k];
    }
    for (int i = 0; i < chains; i++)
        same = same && a->series[i].measurements == b->series[i].measurements &&
               memcmp(a->series[i].bins, b->series[i].bins,
                      series_length(&a->series[i]) * sizeof(SeriesBin)) == 0;
    return same;
}

/* A state with any word changed is refused or harmless. One that is cut short is always refused. */
static void damage(const Plan *plan, Rng *rng, uint32_t *words, size_t count, bool cut)
{
    Results results;
    Simulation *simulation = NULL;
    CHECK(results_create(&results, plan));
    CHECK(simulation_create(&simulation, &results, isa_best(), 1) == NO_FAULT);
    const int32_t place = rng_below(rng, (int32_t)count);
    const uint32_t flip = UINT32_C(1) << rng_below(rng, 8);
    words[place] ^= flip;
    const Fault fault = simulation_restore(simulation, words, count - cut);
    words[place] ^= flip;
    CHECK(fault == FAULT_STATE || (!cut && simulation_advance(simulation, 1) == NO_FAULT));
    simulation_free(simulation);
    results_free(&results);
}

/* Stops at random moments, and goes on from the saved state with another path and thread count. */
static Results simulate_in_pieces(const Plan *plan, Rng *rng)
{
    Results results;
    CHECK(results_create(&results, plan));
    uint32_t *words = NULL;
    size_t count = 0;
    for (int64_t left = 1; left > 0;) {
        const Isa isa = (Isa)rng_below(rng, (int32_t)isa_best() + 1);
        Simulation *simulation = NULL;
        CHECK(simulation_create(&simulation, &results, isa, 1 + rng_below(rng, 3)) == NO_FAULT);
        CHECK(words == NULL || simulation_restore(simulation, words, count) == NO_FAULT);
        free(words);
        CHECK(simulation_advance(simulation, rng_below(rng, 900)) == NO_FAULT);
        CHECK(simulation_save(simulation, &words, &count) == NO_FAULT);
        left = simulation_steps_left(simulation);
        simulation_free(simulation);
        damage(plan, rng, words, count, left == 0);
    }
    free(words);
    return results;
}

static void check_sectors(const Results *run)
{
    const Plan *plan = &run->plan;
    const int nt = plan->model.nt;
    for (int block = 0; sums_held(plan, SUM_SECTORS) && block < plan->blocks; block++) {
        const double *sums = run->sums + block * sums_width(plan);
        const Distribution *closed = &run->distributions[block][BY_CHARGE],
                           *open = &run->distributions[block][BY_FLUX];
        double z = 0, charged[8] = {0};
        for (int i = 0; i < closed->count; i++)
            z += closed->weights[i];
        for (int i = 0; i < open->count; i++)
            charged[((open->first + i) % nt + nt) % nt] += open->weights[i];
        CHECK_CLOSE(z, sums[SUM_CLOSED], 1e-10 * z);
        for (int t = 0; t < nt; t++)
            CHECK_CLOSE(charged[t], sums[sums_column(plan, SUM_CHARGED, 0) + t],
                        1e-10 * charged[t]);
    }
}

static void check_plan(const Plan *plan, Rng *rng)
{
    Results whole = simulate(plan, ISA_GENERIC, 1), pieces = simulate_in_pieces(plan, rng);
    CHECK(whole.sums[SUM_STEPS] == (double)plan_block_steps(plan));
    CHECK(same_chains(&whole, &pieces, plan->chains) && whole.model.mu == pieces.model.mu);
    check_sectors(&whole);

    Results scalar = simulate(plan, ISA_SCALAR, 1);
    CHECK(same_chains(&whole, &scalar, plan->chains) && whole.model.mu == scalar.model.mu);

    /* A chain does not depend on the others, unless they choose mu or the pull together. */
    Plan few = *plan;
    few.chains = 2;
    few.blocks = 2 * plan_chain_blocks(plan);
    few.sweeps = 2 * plan->sweeps / plan->chains;
    Results alone = simulate(&few, ISA_GENERIC, 1);
    CHECK(plan_has_charge(plan) || plan->pull > 0 || same_chains(&whole, &alone, 2));

    few.seed++;
    Results other = simulate(&few, ISA_GENERIC, 1);
    CHECK(plan->model.kappa == 0 || !same_chains(&alone, &other, 2));
    results_free(&whole);
    results_free(&pieces);
    results_free(&scalar);
    results_free(&alone);
    results_free(&other);
}

int main(void)
{
    gsl_set_error_handler_off();
    Rng rng = {{2016, 2, 29, 9017}};
    for (int i = 0; i < 240; i++) {
        const int components = i < 120 ? 2 : (int)one_of(&rng, 1, 3, 4, 9);
        const Plan plan =
            random_plan(&rng, i < 40 ? ALGORITHM_METROPOLIS : ALGORITHM_LIFTED, components);
        check_plan(&plan, &rng);
    }
    /* The charge drains so fast that the flux leaves its window again and again. */
    for (Algorithm algorithm = 0; algorithm < ALGORITHM_COUNT; algorithm++) {
        Plan plan = plan_default();
        plan.model = (Model){
            .d = 2, .ns = 16, .nt = 7, .kappa = 0.5, .lambda = 7.5, .mu = 1, .components = 2};
        plan.algorithm = algorithm;
        plan.start_winding = -200;
        plan.thermalize = 0;
        plan.chains = plan.blocks = 16;
        plan.sweeps = 480;
        CHECK(plan_complete(&plan, &(Refusal){0}));
        check_plan(&plan, &rng);
    }
    return 0;
}
