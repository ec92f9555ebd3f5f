#include "kernel/lifted/grid.h"

Grid grid_make(const Model *model)
{
    Grid grid = {.d = model->d, .monomer = 2 * (uint32_t)model->d};
    uint32_t shift = 0;
    for (int32_t field = 0; field < model->d; field++) {
        const int32_t axis = grid_field_axis(&grid, field);
        const uint32_t extent = (uint32_t)model_extent(model, axis);
        const uint32_t unit = UINT32_C(1) << shift, last = (extent - 1) * unit;
        grid.extent[axis] = extent;
        grid.shift[axis] = shift;
        grid.ghost = extent * unit;
        while (last >> shift != 0)
            shift++;

        const int32_t up = 2 * axis, down = up + 1;
        grid.field[up] = grid.field[down] = (UINT32_C(1) << shift) - unit;
        grid.edge[up] = last;
        grid.inside[up] = unit;
        grid.across[up] = -last;
        grid.edge[down] = 0;
        grid.inside[down] = -unit;
        grid.across[down] = last;
    }
    grid.has_gaps = grid.ghost != (uint32_t)model_volume(model);
    return grid;
}

bool grid_has_site(const Grid *grid, uint32_t site)
{
    for (int32_t axis = 0; axis < grid->d; axis++)
        if (grid_coordinate(grid, site, axis) >= grid->extent[axis])
            return false;
    return site < grid->ghost;
}

uint32_t grid_site(const Grid *grid, uint32_t index)
{
    uint32_t site = 0;
    for (int32_t axis = 0; axis < grid->d; axis++) {
        site |= index % grid->extent[axis] << grid->shift[axis];
        index /= grid->extent[axis];
    }
    return site;
}
