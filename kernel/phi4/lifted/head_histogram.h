/* The correlators of the lifted worm. Every monomer is a tail, so each visit of the head counts
 * against all of them at once, and yet costs only two additions for each slicing:
 *
 * - `visits` is a running histogram of the head's slice. A monomer that appears subtracts it from
 *   the correlator, shifted by its own slice, and adds it back when it goes. What is left is the
 *   visits during its life.
 * - The monomer that opened the present worm is often gone again a few steps later. So it is not
 *   entered that way unless it outlives the worm, and until then visits count against it directly.
 *   At a momentum that needs only the cosines of the two sites' distances, summed over the axes,
 *   and goes to the momentum's first slicing.
 */
#pragma once

#include "kernel/phi4/closed.h"
#include "kernel/phi4/lifted/lattice.h"

/* A slicing's bins come in units of its extent. Each role has one of visits, and then two of the
 * channel of its own tail. The other channels follow. A channel is indexed by extent + the head's
 * slice - the monomer's, which spares every update the wrapping around. */
enum { BINS_PER_ROLE = 3, MAX_CHANNELS = ROLES + 2 };

/* The one place in a channel that no distance has. A worm with no tail counts here. */
enum { NO_DISTANCE = 0 };

typedef struct {
    Role head;
    MonomerKind tail; /* MONOMER_KINDS if no such monomer outlives its worm */
    Sum sum;
    uint32_t place;
} Channel;

/* add_scaled(), compiled for a code path. */
typedef void AddScaled(double *restrict out, const double *restrict values, size_t count,
                       double factor);

typedef struct {
    const Lattice *lattice;
    AddScaled *add_scaled;
    double *bins;
    uint32_t bins_per_slice;
    uint32_t channel_count;
    Channel channels[MAX_CHANNELS];
    Slicings slicings; /* with the monomers that are entered */
} HeadHistogram;

/* The doubles that it needs. They are lent to it, so that a team can keep all in one array. */
size_t histogram_size(const Plan *plan);
bool histogram_create(HeadHistogram *histogram, const Plan *plan, const Lattice *lattice,
                      double *bins, AddScaled *add);

/* Enters (change = 1) or strikes out (-1) a monomer. */
void histogram_add_monomer(HeadHistogram *histogram, MonomerKind kind, uint32_t site,
                           double change);

/* Moves all that was counted into the chain's sums. */
void histogram_flush(HeadHistogram *histogram, Chain *chain);

/* `tail` is the site of the monomer that is not yet entered, or the ghost if there is none. */
void histogram_visit(HeadHistogram *histogram, Role role, uint32_t head, uint32_t tail,
                     double weight);
