/* A plan is everything that decides the numbers of a run. The code path, the number of threads and
 * the moments at which the run is interrupted are not part of it, and change nothing. */
#pragma once

#include "kernel/model/keys.h"
#include "kernel/model/model.h"

typedef enum { ALGORITHM_LIFTED, ALGORITHM_METROPOLIS, ALGORITHM_COUNT } Algorithm;

extern const char *const algorithm_names[ALGORITHM_COUNT];
extern const char *const action_names[ACTION_COUNT];

enum {
    PLAN_AUTOMATIC = -1,
    PLAN_NONE = INT32_MIN,
    PLAN_MAX_BLOCKS = 1 << 20,
    PLAN_MAX_CHAINS = 1 << 12,
    PLAN_MAX_MOMENTA = 16,
    PLAN_ROOMY_WORDS = 1 << 22, /* the most 32-bit words of all lattices, for chains = auto */
};

#define PLAN_FIELD(type, name, ...) type name;
#define NO_FIELD(...)
typedef struct {
    Model model;
    KEYS(NO_FIELD, PLAN_FIELD)
    uint64_t absent; /* a bit for each measurement that the run lacks */
} Plan;

/* Whether the spec key exists in the run's model (phi4 or potts). */
bool key_applies(const Key *key, const Plan *plan);

/* Whether a spec may give the key as `auto` (PLAN_AUTOMATIC). */
bool key_may_be_automatic(const Key *key);
bool key_may_be_none(const Key *key);

/* Whether the run searches for the mu of a given charge. The model's mu is then a guess, or 0. */
static inline bool plan_has_charge(const Plan *plan)
{
    return plan->charge != PLAN_NONE;
}

/* The coupling that the run searches for as it thermalises, or NULL. */
static inline const Key *plan_sought(const Plan *plan)
{
    return plan_has_charge(plan) ? &plan_keys[KEY_mu]
           : plan->find_source   ? &plan_keys[KEY_source]
                                 : NULL;
}

/* Checks the limits that hold in every model. plan_complete() adds the model's own checks. */
bool plan_check(const Plan *plan, Refusal *refusal);

/* Chooses the number of chains. It doubles from `least` up to `most` while each chain gets two
 * blocks, their lattices of `words` each stay small, and thermalising is at most sweeps / 8. */
int32_t plan_affordable_chains(const Plan *plan, int32_t least, int32_t most, int64_t words);

/* Adds blocks of the present length until there are at least `sweeps` sweeps, which must be no
 * fewer than now. */
bool plan_extend(Plan *plan, int64_t sweeps, Refusal *refusal);

int32_t plan_chain_blocks(const Plan *plan);
int64_t plan_block_steps(const Plan *plan);
int64_t plan_thermal_steps(const Plan *plan);

/* Steps of the whole run, over all chains and with their thermalisation. */
double plan_total_steps(const Plan *plan);
