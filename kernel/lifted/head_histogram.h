/* The correlators of the lifted worm. Every monomer is a tail, so each visit of the head counts
 * against all of them at once, and yet costs only two additions along each axis:
 *
 * - `visits` is a running histogram of the head's slice. A monomer that appears subtracts it from
 * the correlator, shifted by its own slice, and adds it back when it goes. What is left is the
 * visits during its life.
 * - The monomer that opened the present worm is often gone again a few steps later. So it is not
 *   entered that way unless it outlives the worm, and until then visits count
 * against it directly. */
#pragma once

#include "kernel/lifted/lattice.h"
#include "kernel/measure/closed.h"

/* Along each axis: `visits`, then each of `against`, in units of the extent. */
enum { BINS_PER_SLICE = 1 + 2 * MONOMER_KINDS };

/* The one place in `against` that no distance has. A worm with no tail to count against counts
 * here. */
enum { NO_DISTANCE = 0 };

typedef struct {
    double *visits;
    /* By extent + the head's slice - the monomer's, which spares every update
     * the wrapping around. */
    double *against[MONOMER_KINDS];
} AxisHistogram;

/* add_scaled(), compiled for a code path. */
typedef void AddScaled(double *restrict out, const double *restrict values, size_t count,
                       double factor);

typedef struct {
    const Lattice *lattice;
    AddScaled *add_scaled;
    int32_t first_axis;
    AxisHistogram along[MODEL_MAX_DIMENSION];
    Profile profiles[MODEL_MAX_DIMENSION]; /* of the monomers that are entered */
} HeadHistogram;

/* The doubles that it needs. They are lent to it, so that a team can keep all in one array. */
size_t histogram_size(const Plan *plan);
bool histogram_create(HeadHistogram *histogram, const Plan *plan, const Lattice *lattice,
                      double *bins, AddScaled *add);
void histogram_free(HeadHistogram *histogram);

/* Enters (change = 1) or strikes out (-1) a monomer. */
void histogram_enter(HeadHistogram *histogram, MonomerKind kind, uint32_t site, double change);

/* Moves all that was counted into the chain's sums. */
void histogram_settle(HeadHistogram *histogram, Chain *chain);

/* `tail` is the site of the monomer that is not yet entered, or the ghost if there is none. */
static inline void histogram_visit(HeadHistogram *histogram, uint32_t head, uint32_t tail,
                                   double weight)
{
    const Lattice *lattice = histogram->lattice;
    for (int32_t axis = histogram->first_axis; axis < lattice->d; axis++) {
        const AxisHistogram *along = &histogram->along[axis];
        const uint32_t slice = lattice_coordinate(lattice, head, axis);
        along->visits[slice] += weight;
        const uint32_t apart =
            lattice->extent[axis] + slice - lattice_coordinate(lattice, tail, axis);
        along->against[MONOMER_PHI][tail == lattice->ghost ? NO_DISTANCE : apart] += weight;
    }
}

/* At source = 0 the limit is taken: the source cancels between the tail and the ghost's weight. */
static inline double tail_source(const Model *model)
{
    return model->source > 0 ? model->source : 1;
}
