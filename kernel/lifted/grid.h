/* The lattice of the lifted worm. A site's number holds its coordinates in bit fields, so that
 * neighbours and slices come from arithmetic, and no table need be gathered from. Time is the
 * lowest field: at finite density most moves are in time, and these then stay within a cache line.
 * Where an extent is no power of two, some numbers are no site, and stay empty. */
#ifndef KERNEL_LIFTED_GRID_H
#define KERNEL_LIFTED_GRID_H

#include "kernel/model.h"

/* The length of a table that a vector looks up by permuting a register. */
enum { TABLE_SIZE = 16 };

/* Direction 2 axis runs up that axis, and 2 axis + 1 down it. A monomer has direction 2d. */
enum { MAX_DIRECTIONS = 2 * MODEL_MAX_DIMENSION + 1 };

typedef struct {
    int32_t d;
    bool has_gaps;
    uint32_t monomer; /* its direction */
    uint32_t ghost;   /* the number after the last site */
    uint32_t extent[MODEL_MAX_DIMENSION];
    uint32_t shift[MODEL_MAX_DIMENSION];

    /* By direction: its coordinate's bits, their value at the boundary, and what a move adds to the
     * site's number inside the lattice and across the boundary. */
    uint32_t field[TABLE_SIZE];
    uint32_t edge[TABLE_SIZE];
    uint32_t inside[TABLE_SIZE];
    uint32_t across[TABLE_SIZE];
} Grid;

Grid grid_make(const Model *model);
bool grid_has_site(const Grid *grid, uint32_t site);

/* The site that stands at `index`, counted without the gaps. */
uint32_t grid_site(const Grid *grid, uint32_t index);

/* The axis whose coordinate is in a bit field, counted from the lowest. */
static inline int32_t grid_field_axis(const Grid *grid, int32_t field)
{
    return field == 0 ? grid->d - 1 : field - 1;
}

static inline uint32_t grid_reverse(uint32_t direction)
{
    return direction ^ 1;
}

static inline uint32_t grid_coordinate(const Grid *grid, uint32_t site, int32_t axis)
{
    return (site & grid->field[2 * axis]) >> grid->shift[axis];
}

static inline uint32_t grid_distance(const Grid *grid, uint32_t from, uint32_t to, int32_t axis)
{
    const uint32_t start = grid_coordinate(grid, from, axis), end = grid_coordinate(grid, to, axis);
    return end - start + (end < start ? grid->extent[axis] : 0);
}

static inline uint32_t grid_neighbour(const Grid *grid, uint32_t site, uint32_t direction)
{
    const bool at_edge = (site & grid->field[direction]) == grid->edge[direction];
    return site + (at_edge ? grid->across[direction] : grid->inside[direction]);
}

/* The digits of draw / 2^32, in the mixed base of the extents. */
static inline uint32_t grid_random_site(const Grid *grid, uint32_t draw)
{
    uint32_t site = 0;
    for (int32_t field = grid->d - 1; field >= 0; field--) {
        const int32_t axis = grid_field_axis(grid, field);
        site |= (uint32_t)((uint64_t)draw * grid->extent[axis] >> 32) << grid->shift[axis];
        draw *= grid->extent[axis];
    }
    return site;
}

#endif
