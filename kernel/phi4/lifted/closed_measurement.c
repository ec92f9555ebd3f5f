/* Measures a closed configuration of the lifted worm, by a pass over its sites. */
#include "kernel/phi4/lifted/walk.h"

#include <string.h>

/* Adds the lines, flux and r^2 that `tally` counted. An empty site's r^2 is added elsewhere. */
static void count_stacks(const Rules *rules, const Tally *tally, Closed *closed)
{
    const double *ratio = rules->weights.ratio;
    for (uint32_t n = 0; n < CROWDED; n++) {
        closed->lines += tally->above[n];
        closed->r2 += tally->above[n] * (ratio[n + 1] - ratio[n]);
    }
    for (int32_t axis = 0; axis < rules->lattice.d; axis++)
        closed->flux[axis] += tally->flux[axis];
}

/* Adds the lines, flux and r^2 of sites that tally_stacks() skips: `dense` or overfull ones. */
static void count_crowds(const Walk *walk, Closed *closed)
{
    const Lattice *lattice = &walk->rules->lattice;
    const double *ratio = walk->rules->weights.ratio;
    for (uint32_t site = 0; site < lattice->ghost; site++) {
        const size_t slot = lattice_slot(lattice, site, ROLE_FIRST);
        const uint32_t n = site_n(walk, site);
        if (!lattice->is_dense && !word_is_crowded(walk->lines.words[slot]) && n < CROWDED)
            continue;
        closed->lines += n;
        closed->r2 += ratio[n] - ratio[0];
        for (uint32_t up = 0; up < lattice->monomer; up += 2)
            closed->flux[up / 2] += (int32_t)(lines_along(&walk->lines, slot, up) -
                                              lines_along(&walk->lines, slot, up + 1));
    }
}

static void read_sites(void *sites, int32_t place, int32_t earlier, double *values)
{
    const Walk *walk = sites;
    Rules *rules = walk->rules;
    const uint32_t first = lattice_site(&rules->lattice, (uint32_t)place);
    for (uint32_t t = 0; t < rules->lattice.extent[rules->lattice.d - 1]; t++) {
        const uint32_t n = site_n(walk, first + t) + (uint32_t)earlier;
        if (walk_extend_weights(walk, n))
            values[t] = rules->weights.ratio[n];
    }
}

void walk_measure_closed(Walk *walk)
{
    const Rules *rules = walk->rules;
    Closed closed = {
        /* Lines are counted by their ends, so each monomer adds half a line; subtract those. */
        .lines = -(double)walk->ghost.pairs - walk->ghost.real.count / 2.0,
        .r2 = model_volume(&walk->chain->plan->model) * rules->weights.ratio[0],
        .slicings = &walk->histogram.slicings,
        .read = read_sites,
        .sites = walk,
    };
    const Tally tally = rules->lattice.is_dense ? (Tally){.is_partial = true}
                                                : walk->tally_stacks(&rules->lattice, &walk->lines);
    count_stacks(rules, &tally, &closed);
    if (tally.is_partial)
        count_crowds(walk, &closed);
    if (rules->lattice.first_real == 0)
        memset(closed.flux, 0, sizeof closed.flux);
    closed_record(&closed, walk->ghost.weight, walk->chain);
}
