/* A plan is everything that decides the numbers of a run. The code path, the number of threads and
 * the moments at which the run is interrupted are not part of it, and change nothing. */
#ifndef KERNEL_RUN_PLAN_H
#define KERNEL_RUN_PLAN_H

#include "kernel/model/model.h"

typedef enum { ALGORITHM_LIFTED, ALGORITHM_METROPOLIS, ALGORITHM_COUNT } Algorithm;

extern const char *const algorithm_names[ALGORITHM_COUNT];

enum {
    PLAN_AUTOMATIC = -1,
    PLAN_MAX_BLOCKS = 1 << 20,
    PLAN_MAX_CHAINS = 1 << 12,
    PLAN_MAX_MEASUREMENTS = 1 << 10,
};

typedef struct {
    Model model;
    Algorithm algorithm;
    bool spatial;
    bool sum_q;
    bool flatten;
    uint64_t seed;
    int64_t sweeps;        /* measured, over all blocks and chains */
    int64_t thermalize;    /* sweeps that each chain discards, or PLAN_AUTOMATIC */
    int32_t blocks;        /* over all chains */
    int32_t chains;        /* or PLAN_AUTOMATIC */
    int32_t measurements;  /* of a closed configuration, in a sweep */
    int32_t start_winding; /* straight lines around time in the first configuration */
} Plan;

/* The defaults of every key that has one; d, nt, kappa and lambda are left at zero. */
Plan plan_default(void);

/* Checks a plan of any bit pattern, settles what is automatic, and rounds `blocks` up to a multiple
 * of `chains`. It is instant, and changes nothing in a plan that is complete already. All other
 * functions of the kernel need a complete plan. */
bool plan_complete(Plan *plan, Refusal *refusal);

/* Adds blocks of the present length until there are at least `sweeps` sweeps. */
bool plan_extend(Plan *plan, int64_t sweeps, Refusal *refusal);

int32_t plan_chain_blocks(const Plan *plan);
int64_t plan_block_steps(const Plan *plan);
int64_t plan_thermal_steps(const Plan *plan);

/* Steps of the whole run, over all chains and with their thermalisation. */
double plan_total_steps(const Plan *plan);

#endif
