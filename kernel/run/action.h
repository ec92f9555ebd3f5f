/* A model is a folder that fills in one Action, with rows in the tables of keys and measurements.
 * Threads, checkpoints, files, errors and plots know it through these alone. */
#pragma once

#include "kernel/run/sampler.h"
#include "kernel/run/tuner.h"

/* What theory says of a run before it is made, in sweeps. It errs on the long side. */
typedef struct {
    double tau;        /* the autocorrelation time of the slowest mode that it knows of */
    double thermalize; /* after which a chain has forgotten its start */
    double tunnelling; /* the autocorrelation time of the phase, where two coexist; else 0 */
} Expectation;

/* A tiny run, from which pipeline/spec/fingerprint.h tells whether the numbers have changed. It is
 * run with each algorithm that accepts it. */
typedef struct {
    const char *key;   /* it covers the runs that use this later key, or with NULL all */
    const char *words; /* its spec; NULL ends a list */
} Probe;

typedef struct {
    /* Checks the keys that the model gives a meaning to, and settles those that are automatic. */
    bool (*complete)(Plan *plan, Refusal *refusal);

    const Sampler *samplers[ALGORITHM_COUNT];
    const Tuner *tuner; /* NULL if the model adapts nothing while it thermalises */

    Expectation (*expect)(const Plan *plan);

    /* Whether a strict bound rules out long-range order, so that a correlator's background is the
     * squared condensate. */
    bool (*is_disordered)(const Model *model);

    bool orders_odd_chains; /* at their start, so that the tools can see whether a run has tunnelled
                             */

    const Probe *probes;
} Action;

extern const Action phi4_action, potts_action;

const Action *action_of(const Model *model);

/* Checks a plan of any bit pattern, settles what is automatic, and rounds `blocks` up to a multiple
 * of `chains`. It is instant, and changes nothing in a plan that is complete already. All other
 * functions of the kernel need a complete plan. */
bool plan_complete(Plan *plan, Refusal *refusal);
