/* Splits a list of rows into Markov chains, which are independent of one another. */
#pragma once

#include <stddef.h>

#include "pipeline/base/memory.h"

typedef struct {
    size_t count;
    size_t *starts; /* [count + 1], from malloc: each chain's first row, and then the end */
} Chains;

static inline size_t chains_rows(Chains chains)
{
    return chains.count > 0 ? chains.starts[chains.count] : 0;
}

static inline size_t chain_length(Chains chains, size_t chain)
{
    return chains.starts[chain + 1] - chains.starts[chain];
}

static inline size_t chains_longest(Chains chains)
{
    size_t longest = 0;
    for (size_t chain = 0; chain < chains.count; chain++)
        longest = chain_length(chains, chain) > longest ? chain_length(chains, chain) : longest;
    return longest;
}

static inline Chains chains_copy(Chains chains)
{
    const Chains copy = {chains.count, memory_allocate(chains.count + 1, sizeof(size_t))};
    for (size_t chain = 1; chain <= chains.count; chain++)
        copy.starts[chain] = chains.starts[chain];
    return copy;
}

/* Ends a chain at row `end`: the rows since the last chain, if any, become a new one. */
static inline void chains_close(Chains *chains, size_t end)
{
    if (end == chains_rows(*chains))
        return;
    chains->starts = memory_resize(chains->starts, ++chains->count + 1, sizeof *chains->starts);
    chains->starts[0] = 0;
    chains->starts[chains->count] = end;
}
