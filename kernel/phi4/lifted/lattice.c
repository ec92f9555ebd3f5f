#include "kernel/phi4/lifted/lattice.h"

Lattice lattice_make(const Model *model, bool is_dense)
{
    Lattice lattice = {.d = model->d,
                       .monomer = 2 * (uint32_t)model->d,
                       .colours = model_colours(model),
                       .first_real = model->components > 1,
                       .is_coloured = model->components != 2,
                       .is_dense = is_dense,
                       .width = is_dense ? 2 + (model->d > 3) : 1};
    lattice.stride = lattice.colours * lattice.width + lattice.is_coloured;
    uint32_t shift = 0;
    for (int32_t rank = 0; rank < model->d; rank++) {
        const int32_t axis = lattice_axis_of(&lattice, rank);
        const uint32_t extent = (uint32_t)model_extent(model, axis);
        const uint32_t unit = UINT32_C(1) << shift, last = (extent - 1) * unit;
        lattice.extent[axis] = extent;
        lattice.shift[axis] = shift;
        lattice.ghost = extent * unit;
        while (last >> shift != 0)
            shift++;

        const int32_t up = 2 * axis, down = up + 1;
        lattice.mask[up] = lattice.mask[down] = (UINT32_C(1) << shift) - unit;
        lattice.edge[up] = last;
        lattice.inside[up] = unit;
        lattice.across[up] = -last;
        lattice.edge[down] = 0;
        lattice.inside[down] = -unit;
        lattice.across[down] = last;
    }
    lattice.rise[lattice_forward(&lattice)] = model->source == 0 && model->components > 1;
    lattice.rise[lattice_backward(&lattice)] = -lattice.rise[lattice_forward(&lattice)];
    lattice.nt = (uint32_t)model->nt;
    lattice.time_mask = lattice.mask[lattice_forward(&lattice)];
    lattice.has_gaps = lattice.ghost != (uint32_t)model_volume(model);
    return lattice;
}

bool lattice_has_site(const Lattice *lattice, uint32_t site)
{
    for (int32_t axis = 0; axis < lattice->d; axis++)
        if (lattice_coordinate(lattice, site, axis) >= lattice->extent[axis])
            return false;
    return site < lattice->ghost;
}

uint32_t lattice_site(const Lattice *lattice, uint32_t index)
{
    uint32_t site = 0;
    for (int32_t axis = 0; axis < lattice->d; axis++) {
        site |= index % lattice->extent[axis] << lattice->shift[axis];
        index /= lattice->extent[axis];
    }
    return site;
}
