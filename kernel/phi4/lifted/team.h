/* The chains of the lifted worm that one thread advances, in vector lanes where it can. */
#pragma once

#include "kernel/phi4/lifted/state.h"
#include "kernel/phi4/samplers.h"

typedef struct Team Team;

/* The functions that lanes/ supplies, once for each instruction set. They only add speed. */
typedef struct {
    /* Advances as many of the first chains as fill whole vectors, and returns their number. */
    int32_t (*run_lanes)(Team *team, int32_t steps);
    AddScaled *add_scaled;
    TallyStacks *tally_stacks;
} CodePath;

extern const CodePath path_generic, path_avx2, path_avx512;

/* The chains that one thread advances together. Their lines lie in one array, and so do their
 * histograms, so that a SIMD lane finds its own by an offset. */
struct Team {
    const CodePath *path;
    bool has_lanes;
    int32_t count;
    int32_t spatial_slicings;
    uint32_t prefetches; /* sites to prefetch for each head: 0, 1, or 2d - 1 with neighbours */
    Walk walks[TEAM_SIZE];
    uint32_t *words;
    double *bins;
    Rules rules;
};
