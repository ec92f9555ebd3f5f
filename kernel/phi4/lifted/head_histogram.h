/* The correlators of the lifted worm. Every monomer is a tail, so each visit of the head counts
 * against all of them at once, and yet costs only two additions for each slicing:
 *
 * - A running histogram counts the head's visits to each slice. A monomer that appears subtracts it
 *   from the correlator, shifted by its own slice, and adds it back when it goes. What is left is
 *   the visits during the monomer's life.
 * - The monomer that opened the present worm is often gone again a few steps later. So visits count
 *   against it directly, for as long as the worm lasts. At a momentum p that needs only
 *   cos(p (head - tail)), summed over the axes, which goes to the momentum's first slicing. */
#pragma once

#include "kernel/phi4/closed.h"
#include "kernel/phi4/lifted/lattice.h"

/* The bins come in rows of one per slice. Each Role (phi, s3, the rest) has a row for the head's
 * visits and two for its own correlator; other correlators follow. A correlator's index is extent +
 * the head's slice - the monomer's, so that no update has to wrap around. */
enum { BINS_PER_ROLE = 3, MAX_CHANNELS = ROLES + 2 };

/* The bin of a correlator that belongs to no distance. A worm with no tail counts there. */
enum { NO_DISTANCE = 0 };

/* One correlator: the head in one field component, against the monomers of one kind. */
typedef struct {
    Role head;
    MonomerKind tail; /* the tails' kind, or MONOMER_KINDS if none outlives its worm */
    Sum sum;
    uint32_t place; /* the correlator's first bin, divided by the number of slices */
} Channel;

/* The type of add_scaled(), which is compiled once for each instruction set. */
typedef void AddScaled(double *restrict out, const double *restrict values, size_t count,
                       double factor);

typedef struct {
    const Lattice *lattice;
    AddScaled *add_scaled;
    double *bins;
    uint32_t bins_per_slice;
    uint32_t channel_count;
    Channel channels[MAX_CHANNELS];
    Slicings slicings; /* the monomers in each slice, without the present worm's tail */
} HeadHistogram;

/* The number of bins in one chain's histogram of head positions. The caller allocates them. */
size_t histogram_size(const Plan *plan);
bool histogram_create(HeadHistogram *histogram, const Plan *plan, const Lattice *lattice,
                      double *bins, AddScaled *add);

/* Adds (change = 1) or removes (-1) a monomer as a tail of the correlators. */
void histogram_add_monomer(HeadHistogram *histogram, MonomerKind kind, uint32_t site,
                           double change);

/* Moves the histogram's counts into the chain's correlators and condensates, and clears it. */
void histogram_flush(HeadHistogram *histogram, Chain *chain);

/* Counts one visit of the head. `tail` is the site where its worm opened, or the ghost for none. */
void histogram_visit(HeadHistogram *histogram, Role role, uint32_t head, uint32_t tail,
                     double weight);
