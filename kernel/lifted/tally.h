/* The correlators of the lifted worm. Every monomer is a tail, so each visit of the head counts
 * against all of them at once, and yet costs only two additions along each axis:
 *
 * - `visits` is a running histogram of the head's slice. A monomer that appears subtracts it from
 * the correlator, shifted by its own slice, and adds it back when it goes. What is left is the
 * visits during its life.
 * - The monomer that opened the present worm is often gone again a few steps later. So it is not
 *   entered that way unless it outlives the worm, and until then visits count
 * against it directly. */
#ifndef KERNEL_LIFTED_TALLY_H
#define KERNEL_LIFTED_TALLY_H

#include "kernel/census.h"
#include "kernel/lifted/grid.h"

/* Along each axis: `visits`, then each of `against`, in units of the extent. */
enum { TALLY_LENGTH = 1 + 2 * MONOMER_KINDS };

/* The one place in `against` that no distance has. A worm with no tail to count against counts
 * here. */
enum { TALLY_NOWHERE = 0 };

typedef struct {
    double *visits;
    /* By extent + the head's slice - the monomer's, which spares every update
     * the wrapping around. */
    double *against[MONOMER_KINDS];
} Projection;

/* add_scaled(), compiled for a code path. */
typedef void AddScaled(double *restrict out, const double *restrict values, size_t count,
                       double factor);

typedef struct {
    const Grid *grid;
    AddScaled *add_scaled;
    int32_t first_axis;
    Projection along[MODEL_MAX_DIMENSION];
    Profile profiles[MODEL_MAX_DIMENSION]; /* of the monomers that are entered */
} Tally;

/* The doubles that a tally needs. They are lent to it, so that a team can keep all in one array. */
size_t tally_size(const Plan *plan);
bool tally_create(Tally *tally, const Plan *plan, const Grid *grid, double *bins, AddScaled *add);
void tally_free(Tally *tally);

/* Enters (change = 1) or strikes out (-1) a monomer. */
void tally_monomer(Tally *tally, MonomerKind kind, uint32_t site, double change);

/* Moves all that was tallied into the chain's sums. */
void tally_settle(Tally *tally, Chain *chain);

/* `tail` is the site of the monomer that is not yet entered, or the ghost if there is none. */
static inline void tally_visit(Tally *tally, uint32_t head, uint32_t tail, double weight)
{
    const Grid *grid = tally->grid;
    for (int32_t axis = tally->first_axis; axis < grid->d; axis++) {
        const Projection *along = &tally->along[axis];
        const uint32_t slice = grid_coordinate(grid, head, axis);
        along->visits[slice] += weight;
        const uint32_t apart = grid->extent[axis] + slice - grid_coordinate(grid, tail, axis);
        along->against[MONOMER_PHI][tail == grid->ghost ? TALLY_NOWHERE : apart] += weight;
    }
}

/* At source = 0 the limit is taken: the source cancels between the tail and the ghost's weight. */
static inline double tally_source(const Model *model)
{
    return model->source > 0 ? model->source : 1;
}

#endif
