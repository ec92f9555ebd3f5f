/* A model is a folder that fills in one Action, with rows in the tables of keys and measurements.
 * Threads, checkpoints, files, errors and plots know it through these alone. */
#pragma once

#include "kernel/run/sampler.h"
#include "kernel/run/tuner.h"

/* Theory's estimates of a run's time scales, in sweeps. They err on the long side. */
typedef struct {
    double tau;        /* the autocorrelation time of the slowest known mode */
    double thermalize; /* the time after which a chain has forgotten its start */
    double tunnelling; /* the autocorrelation time of the phase, where two coexist; else 0 */
} Expectation;

/* A tiny run, from which pipeline/spec/fingerprint.h tells whether a change to the code has changed
 * the chains' numbers. It is run with each algorithm that accepts it. */
typedef struct {
    const char *key;   /* the test run covers runs that set this key, or all if NULL */
    const char *words; /* the test run's spec, as key=value words; NULL ends the list */
} Probe;

typedef struct {
    /* Checks the model's own keys, and gives values to those that are `auto`. */
    bool (*complete)(Plan *plan, Refusal *refusal);

    const Sampler *samplers[ALGORITHM_COUNT];
    const Tuner *tuner; /* NULL if the model adapts nothing while it thermalises */

    Expectation (*expect)(const Plan *plan);

    /* Whether a strict bound rules out long-range order, so that a correlator's background is the
     * squared condensate. */
    bool (*is_disordered)(const Model *model);

    /* The term that one of the rare events behind a sum adds to it, in a run of so many sweeps. The
     * sum is SUM_ENERGY, SUM_ENERGY2, SUM_NAIVE_CONDENSATE, or slice t of SUM_CHARGED or
     * SUM_NAIVE_CHARGED. The function is NULL if these sums are simply zero without such events. */
    double (*rare_term)(const Plan *plan, Sum sum, size_t t, double sweeps);

    const char *(*known_fault)(const Plan *plan); /* for plan_known_fault(); may be NULL */

    bool orders_odd_chains; /* odd chains start ordered, so that tunnelling can be checked */

    const Probe *probes;
} Action;

extern const Action phi4_action, potts_action;

const Action *action_of(const Model *model);

/* Why the numbers of a stored run are known to be wrong, or NULL. The sums that the plan lacks tell
 * which release began the run, since a run that is resumed or extended goes on lacking them. */
const char *plan_known_fault(const Plan *plan);

/* Checks a run's parameters, whatever they hold, resolves the keys that are `auto`, and rounds
 * `blocks` up to a multiple of `chains`. It is instant, and changes nothing in a plan that is
 * complete already. All other functions of the kernel need a complete plan. */
bool plan_complete(Plan *plan, Refusal *refusal);
