/* Draws the head towards the tail. In an ordered phase it seldom finds it, and the noise of Z is
 * then that of every correlator.
 *
 * A state's weight gets the factor rho(level), which falls with the head's distance from the tail,
 * and by which each measurement is divided. A move to a higher level is undone at once, with the
 * probability by which rho has fallen. The flow that it would have carried then comes back to its
 * state in the other mode, as if through the inverse move, so that every state keeps its balance.
 */
#pragma once

#include <math.h>

#include "kernel/phi4/lifted/lattice.h"

enum { PULL_LEVELS = TABLE_SIZE };

/* The `level` that sets the weight of `pull`: the head's largest distance from the tail along any
 * axis, up to 15. */
static inline uint32_t pull_level(const Lattice *lattice, uint32_t head, uint32_t tail)
{
    uint32_t level = 0;
    for (int32_t axis = 0; axis < lattice->d; axis++) {
        const uint32_t ahead = lattice_distance(lattice, tail, head, axis),
                       behind = lattice->extent[axis] - ahead;
        const uint32_t apart = ahead < behind ? ahead : behind;
        level = apart > level ? apart : level;
    }
    return level < PULL_LEVELS ? level : PULL_LEVELS - 1;
}

/* The weight (1 + r^2)^(-power / 2) of a head at distance r = min(level, ns / 2) from the tail. */
static inline double pull_rho(const Model *model, double power, uint32_t level)
{
    return pow(1 + pow(fmin(level, floor(model->ns / 2.0)), 2), -power / 2);
}
