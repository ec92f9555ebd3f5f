/* The lattice of the lifted worm. A site's number holds its coordinates in bit fields, so that
 * neighbours and slices come from arithmetic, and no table need be gathered from. Time is the
 * lowest field: at finite density most moves are in time, and these then stay within a cache line.
 * Where an extent is no power of two, some numbers are no site, and stay empty. */
#pragma once

#include <stddef.h>

#include "kernel/phi4/field.h"

/* The entries in a table that the vector code keeps in registers. */
enum { TABLE_SIZE = 16 };

/* Direction 2 axis runs up that axis, and 2 axis + 1 down it. A monomer has direction 2d. */
enum { MAX_DIRECTIONS = 2 * MODEL_MAX_DIMENSION + 1 };

typedef struct {
    int32_t d;
    bool has_gaps, is_coloured, is_dense;
    uint32_t monomer; /* the direction that stands for a monomer, 2d */
    uint32_t ghost;   /* the ghost's site number, one after the last real site */
    uint32_t nt, time_mask;
    uint32_t colours, first_real;
    uint32_t width;  /* the words for one field component's lines on a site; see lines.h */
    uint32_t stride; /* words per site: `width` per component, and a line count if N != 2 */
    uint32_t extent[MODEL_MAX_DIMENSION];
    uint32_t shift[MODEL_MAX_DIMENSION];

    /* By direction: the bits of a site's number that hold that coordinate. */
    uint32_t mask[TABLE_SIZE];
    /* By direction: the value of that coordinate's bits at the boundary. */
    uint32_t edge[TABLE_SIZE];
    /* By direction: what a move adds to a site's number, inside and across the boundary. */
    uint32_t inside[TABLE_SIZE];
    uint32_t across[TABLE_SIZE];
    uint32_t rise[TABLE_SIZE]; /* a move's change of the flux in time; 0 unless conserved */
} Lattice;

Lattice lattice_make(const Model *model, bool is_dense);
bool lattice_has_site(const Lattice *lattice, uint32_t site);

/* The site number of the index-th site, where the index runs from 0 to V - 1 with time slowest. */
uint32_t lattice_site(const Lattice *lattice, uint32_t index);

/* The axis whose coordinate is bit field `rank` of a site's number. Time is the lowest. */
static inline int32_t lattice_axis_of(const Lattice *lattice, int32_t rank)
{
    return rank == 0 ? lattice->d - 1 : rank - 1;
}

/* A slot: the index, in a chain's array of words, of one field component's lines on a site. */
static inline size_t lattice_slot(const Lattice *lattice, uint32_t site, uint32_t colour)
{
    return (size_t)site * lattice->stride + colour * lattice->width;
}

/* The index of the word that holds a site's n, half its line ends. Only for N != 2. */
static inline size_t lattice_n_slot(const Lattice *lattice, uint32_t site)
{
    return lattice_slot(lattice, site + 1, 0) - 1;
}

/* The number of words in a chain's lattice, including the ghost's, which stay 0. */
static inline size_t lattice_slots(const Lattice *lattice)
{
    return lattice_slot(lattice, lattice->ghost + 1, 0);
}

/* The direction that runs forwards in time. */
static inline uint32_t lattice_forward(const Lattice *lattice)
{
    return lattice->monomer - 2;
}

/* The direction that runs backwards in time. */
static inline uint32_t lattice_backward(const Lattice *lattice)
{
    return lattice->monomer - 1;
}

static inline uint32_t lattice_reverse(uint32_t direction)
{
    return direction ^ 1;
}

static inline uint32_t lattice_coordinate(const Lattice *lattice, uint32_t site, int32_t axis)
{
    return (site & lattice->mask[2 * axis]) >> lattice->shift[axis];
}

static inline uint32_t lattice_distance(const Lattice *lattice, uint32_t from, uint32_t to,
                                        int32_t axis)
{
    const uint32_t start = lattice_coordinate(lattice, from, axis),
                   end = lattice_coordinate(lattice, to, axis);
    return end - start + (end < start ? lattice->extent[axis] : 0);
}

static inline uint32_t lattice_neighbour(const Lattice *lattice, uint32_t site, uint32_t direction)
{
    const bool at_edge = (site & lattice->mask[direction]) == lattice->edge[direction];
    return site + (at_edge ? lattice->across[direction] : lattice->inside[direction]);
}

/* A uniform random site: its coordinates are the digits of draw / 2^32, in bases of the extents. */
static inline uint32_t lattice_random_site(const Lattice *lattice, uint32_t draw)
{
    uint32_t site = 0;
    for (int32_t rank = lattice->d - 1; rank >= 0; rank--) {
        const int32_t axis = lattice_axis_of(lattice, rank);
        site |= (uint32_t)((uint64_t)draw * lattice->extent[axis] >> 32) << lattice->shift[axis];
        draw *= lattice->extent[axis];
    }
    return site;
}
