/* The state of one chain of the lifted worm. Monomers are lines to and from one ghost site, and a
 * closed configuration has the head there.
 *
 * Updates are deferred, so that a step touches one site only. Between two steps the true state is
 * the stored one with these corrections:
 *
 * - After growing, the line `head.laid` is missing from the head's site and its n. After a real
 *   colour shrinks, `head.erased` is still there. arrive() mends both; the ghost needs neither.
 * - The monomer at `head.tail` is missing from the Ghost and the histogram until close_worm().
 * - Visits wait in `histogram`, `flux`, `closing` and the countdown until walk_close_stretch(). */
#pragma once

#include "kernel/phi4/flux.h"
#include "kernel/phi4/lifted/fenwick.h"
#include "kernel/phi4/lifted/head_histogram.h"
#include "kernel/phi4/lifted/lines.h"
#include "kernel/phi4/lifted/rules.h"

/* The worm's head, and all else that an ordinary step reads and writes besides the lines. */
typedef struct {
    uint32_t site;
    uint32_t laid;      /* the direction of the line that led here, or NO_LINE after shrinking */
    uint32_t tail;      /* the site of the monomer that opened this worm, or the ghost for none */
    uint32_t countdown; /* visits to the ghost until the next measurement there */
    uint32_t flux_bin;  /* the histogram bin of the present net flux in time */
    uint32_t colour;
    /* The direction of the last move if it erased a line, for a real component or under `pull`;
     * else NO_LINE. */
    uint32_t erased;
    uint32_t level; /* under `pull`: the distance from the tail before the last move */
} Head;

/* The ghost site: the monomers along which the head can shrink from it, and its rates. */
typedef struct {
    uint32_t *ends; /* the sites of the monomers of phi*, in which lines end */
    uint32_t pairs; /* the number of `ends`, which is the number M of monomer pairs */
    uint32_t capacity;
    Fenwick real;                 /* the monomers of the real component that has a source */
    double weight;                /* a closed visit's weight, 1 / (grow rate + shrink rate) */
    Probability grow[MODE_COUNT]; /* the probability of growing next, after shrinking or growing */
    uint32_t counted;             /* `head.countdown` when closed visits were last summed */
} Ghost;

typedef struct {
    Rng rng;
    int32_t period, due; /* measurements between redraws of loops' components, and to the next */
} Recolouring;

typedef struct {
    Chain *chain;
    const ChainTuning *tuning;
    Rules *rules;
    uint32_t first_row; /* under `flatten`, this chain's first row in the table of rates */
    uint32_t rng[4];

    Lines lines;
    Head head;
    Ghost ghost;
    Recolouring recolouring;

    TallyStacks *tally_stacks;
    HeadHistogram histogram;
    FluxBins flux;
    uint64_t closing; /* the summed probabilities of erasing a monomer, for SUM_CLOSING */
} Walk;

/* A site's n: half the number of its line ends, the head's included. */
static inline uint32_t site_n(const Walk *walk, uint32_t site)
{
    const Lattice *lattice = &walk->rules->lattice;
    return lattice->is_coloured ? walk->lines.words[lattice_n_slot(lattice, site)]
                                : lines_count(&walk->lines, lattice_slot(lattice, site, 0));
}

/* Extends the table of site weights to 2n line ends. Returns false on a fault. */
static inline bool walk_extend_weights(const Walk *walk, uint32_t n)
{
    Weights *weights = &walk->rules->weights;
    return (int32_t)n < weights->count ||
           fault_note(&walk->chain->fault, weights_extend(weights, (int32_t)n));
}
