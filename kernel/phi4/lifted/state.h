/* The state of one chain of the lifted worm. Monomers are lines to and from one ghost site, and a
 * closed configuration has the head there. */
#pragma once

#include "kernel/phi4/flux.h"
#include "kernel/phi4/lifted/fenwick.h"
#include "kernel/phi4/lifted/head_histogram.h"
#include "kernel/phi4/lifted/lines.h"
#include "kernel/phi4/lifted/rules.h"

/* All that most steps read and write, besides the lines. */
typedef struct {
    uint32_t site;
    uint32_t laid;      /* the line it came by, not yet among the site's; NO_LINE if it shrank */
    uint32_t tail;      /* the monomer that opened this worm, or the ghost */
    uint32_t countdown; /* returns to the ghost until the next measurement there */
    uint32_t flux_bin;  /* of the present flux */
    uint32_t colour;
    /* The direction in which it shrank, or NO_LINE. It is kept for a real colour, whose line still
     * ends here, and under the pull. */
    uint32_t erased;
    uint32_t level; /* under the pull, that of the site before */
} Head;

/* The monomers that the head can take up from the ghost, and what follows from their number. */
typedef struct {
    uint32_t *ends; /* the sites of those of phi*, in which lines end */
    uint32_t pairs; /* their number, M */
    uint32_t capacity;
    Fenwick real;                 /* those of a real colour */
    double weight;                /* of a return */
    Probability grow[MODE_COUNT]; /* as in a Transition */
    uint32_t counted;             /* the head's countdown when returns were last counted */
} Ghost;

typedef struct {
    Rng rng;
    int32_t period, due; /* measurements between two recolourings, and until the next */
} Recolouring;

typedef struct {
    Chain *chain;
    const ChainTuning *tuning;
    Rules *rules;
    uint32_t first_row; /* its own in the rules, under `flatten` */
    uint32_t rng[4];

    Lines lines;
    Head head;
    Ghost ghost;
    Recolouring recolouring;

    TallyStacks *tally_stacks;
    HeadHistogram histogram;
    FluxBins flux;
    uint64_t closing; /* the summed probabilities to erase a monomer */
} Walk;

/* Half the number of line ends on a site, the head's included. */
static inline uint32_t site_n(const Walk *walk, uint32_t site)
{
    const Lattice *lattice = &walk->rules->lattice;
    return lattice->is_coloured ? walk->lines.words[lattice_n_slot(lattice, site)]
                                : lines_count(&walk->lines, lattice_slot(lattice, site, 0));
}

/* Extends the site weights as far as n. Returns false on a fault. */
static inline bool walk_extend_weights(const Walk *walk, uint32_t n)
{
    Weights *weights = &walk->rules->weights;
    return (int32_t)n < weights->count ||
           fault_note(&walk->chain->fault, weights_extend(weights, (int32_t)n));
}
