/* A Fenwick tree of the monomers of a real field component. The head can erase any of them at its
 * site, and take up any from the ghost, so they must be found both by site and by rank. */
#pragma once

#include <stdint.h>

typedef struct {
    uint32_t *sums; /* partial sums of the monomers, [sites + 1]; NULL without a real source */
    uint32_t sites;
    uint32_t count;
} Fenwick;

static inline void fenwick_add(Fenwick *tree, uint32_t site, int32_t change)
{
    tree->count += (uint32_t)change;
    for (uint32_t node = site + 1; node <= tree->sites; node += node & -node)
        tree->sums[node] += (uint32_t)change;
}

/* The site of monomer number `rank`, counted from 0 in site order. */
static inline uint32_t fenwick_find(const Fenwick *tree, uint32_t rank)
{
    uint32_t site = 0;
    for (uint32_t span = UINT32_C(1) << (31 - __builtin_clz(tree->sites)); span > 0; span /= 2)
        if (site + span <= tree->sites && tree->sums[site + span] <= rank) {
            site += span;
            rank -= tree->sums[site];
        }
    return site;
}
