/* The one interface of every algorithm. A team is the chains that one thread advances together. How
 * the chains are split into teams never changes their numbers. */
#pragma once

#include "kernel/run/chain.h"
#include "kernel/run/isa.h"

typedef struct {
    int32_t (*team_size)(const Plan *plan);

    /* The bytes of one chain's configuration, in memory and once more when saved. */
    double (*chain_memory)(const Plan *plan);

    /* Makes `count` chains for one thread. Even after a fault, `team` is left for destroy(). */
    Fault (*create)(void **team, Chain *chains, int32_t count, Isa isa);
    void (*destroy)(void *team);

    /* Makes `steps` steps in each of a thread's chains, and adds the measurements to their sums. */
    void (*run)(void *team, int32_t steps);

    /* Saves or restores one chain, and checks that its configuration obeys every constraint. */
    void (*serialise)(void *team, int32_t member, Archive *archive);
} Sampler;
