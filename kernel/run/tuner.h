/* The one hook through which a model adapts its chains while they thermalise. Until tuning_end() it
 * may change their sampling weights, or a coupling that they share. */
#pragma once

#include "kernel/run/chain.h"

/* The step at which a chain begins to measure closed configurations: the end of thermalisation. A
 * run that has none needs its first sweep to set the interval between these measurements. */
static inline int64_t measuring_start(const Plan *plan)
{
    return plan->thermalize > 0 ? plan_thermal_steps(plan) : model_sweep_steps(&plan->model);
}

static inline int64_t tuning_end(const Plan *plan)
{
    return measuring_start(plan) / 2;
}

/* The next steps at which the chains must pause to be adapted. INT64_MAX means never. */
typedef struct {
    int64_t each; /* every chain stops by itself, for learn() */
    int64_t all;  /* the chains wait for each other, for combine() */
} TunerStops;

typedef struct {
    /* Makes the tuner's state and sets each chain's `tuning`, before the sampler is created. Even
     * after a fault, `state` is left for destroy(). */
    Fault (*create)(void **state, const Plan *plan, Chain *chains);
    void (*destroy)(void *state);

    /* The first pauses for tuning after `step`. They must depend on the run's parameters alone. */
    TunerStops (*next_stops)(const Plan *plan, int64_t step);

    /* Adapts one chain to what it measured between two steps, on the chain's own thread. */
    void (*learn)(Chain *chain, int64_t from, int64_t to);

    /* Makes the decisions that need all chains, when they have all reached `step`. */
    void (*combine)(void *state, int64_t step);

    /* The couplings at which the chains are to run now. */
    Model (*couplings)(const void *state);

    /* Saves or restores the tuning of one chain, or for NULL the part that all chains share. */
    void (*serialise)(void *state, Chain *chain, Archive *archive);

    /* Whether a finished run's histograms show that the search for plan_sought() missed its aim. */
    bool (*has_missed)(const Results *results);
} Tuner;
