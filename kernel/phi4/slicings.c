#include "kernel/phi4/slicings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "kernel/measure/sums.h"

/* Cosines are rounded to multiples of this, so that their sums are exact in any order, and a
 * restored chain has the same monomer counts as one that never stopped. */
static const double WAVE_UNIT = 0x1p-26;

size_t slicings_count(const Plan *plan)
{
    const int32_t count = slicings_along_space(plan) + 1 + 2 * plan->momenta * (plan->model.d - 1);
    return (size_t)count;
}

/* Appends a projection onto slices along the spatial `axis`, or with its momentum along it. */
static bool add_slicing(Slicings *slicings, const Model *model, int32_t momentum, int32_t axis,
                        double phase)
{
    const int32_t along = momentum == ALONG_SPACE ? axis : model->d - 1;
    const size_t extent = (size_t)model_extent(model, along), ns = (size_t)model->ns;
    double *numbers = calloc(MONOMER_KINDS * extent + ns + 1, sizeof *numbers);
    if (numbers == NULL)
        return false;
    Slicing *slicing = &slicings->items[slicings->count++];
    *slicing = (Slicing){momentum, along, axis, extent,
                         .wave = momentum > 0 ? numbers + MONOMER_KINDS * extent : NULL};
    for (MonomerKind kind = 0; kind < MONOMER_KINDS; kind++)
        slicing->count[kind] = numbers + kind * extent;
    for (size_t x = 0; slicing->wave != NULL && x < ns; x++)
        slicing->wave[x] =
            round(cos(2 * M_PI * momentum * (double)x / model->ns - phase) / WAVE_UNIT) * WAVE_UNIT;
    return true;
}

bool slicings_create(Slicings *slicings, const Plan *plan)
{
    const Model *model = &plan->model;
    *slicings = (Slicings){0, (size_t)slicings_along_space(plan) + 1,
                           calloc(slicings_count(plan), sizeof(Slicing))};
    bool whole = slicings->items != NULL;
    for (int32_t axis = 0; whole && axis < slicings_along_space(plan); axis++)
        whole = add_slicing(slicings, model, ALONG_SPACE, axis, 0);
    whole = whole && add_slicing(slicings, model, 0, 0, 0);
    for (int32_t momentum = 1; momentum <= plan->momenta; momentum++)
        for (int32_t axis = 0; whole && axis < model->d - 1; axis++)
            whole = add_slicing(slicings, model, momentum, axis, 0) &&
                    add_slicing(slicings, model, momentum, axis, M_PI / 2);
    return whole;
}

void slicings_clear(Slicings *slicings)
{
    for (Slicing *slicing = slicings->items; slicing < slicings->items + slicings->count; slicing++)
        memset(slicing->count[0], 0, MONOMER_KINDS * slicing->extent * sizeof(double));
}

void slicings_free(Slicings *slicings)
{
    for (size_t i = 0; i < slicings->count; i++)
        free(slicings->items[i].count[0]);
    free(slicings->items);
}

void slicings_add(Slicings *slicings, MonomerKind kind,
                  const int32_t coordinates[MODEL_MAX_DIMENSION], double monomers)
{
    for (Slicing *slicing = slicings->items; slicing < slicings->items + slicings->count; slicing++)
        slicing->count[kind][coordinates[slicing->along]] +=
            monomers * slicing_weight(slicing, coordinates);
}
