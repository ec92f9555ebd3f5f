/* The chains of the lifted worm that one thread advances, in vector lanes where it can. */
#ifndef KERNEL_LIFTED_TEAM_H
#define KERNEL_LIFTED_TEAM_H

#include "kernel/isa.h"
#include "kernel/lifted/walk.h"

/* The lanes of the widest vector. A full team has two vectors, each to run while the other waits.
 */
enum { TEAM_LANES = 16, TEAM_MAX = 2 * TEAM_LANES };

/* The chains' lines and tallies lie in one array each, where a lane finds its own by an offset. */
typedef struct {
    Isa isa;
    int32_t count;
    Walk walks[TEAM_MAX];
    uint32_t *words;
    double *bins;
    Rules rules;
} Team;

/* Each advances as many of the first chains as fill whole vectors, and returns their number. */
int32_t lanes_run_generic(Team *team, int32_t steps);
int32_t lanes_run_avx2(Team *team, int32_t steps);
int32_t lanes_run_avx512(Team *team, int32_t steps);

#endif
