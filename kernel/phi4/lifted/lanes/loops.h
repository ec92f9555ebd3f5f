/* The features that a vector step may need, and the loops that are specialised for them. */
#pragma once

#include "kernel/phi4/lifted/team.h"

enum {
    SOURCED = 1 << 0,      /* there is a source, so monomers outlive their worms */
    SECTORS = 1 << 1,      /* charge is conserved, so visits are binned by flux in time */
    COLOURED = 1 << 2,     /* the number of components is not 2 */
    ROLES_DIFFER = 1 << 3, /* field components differ in their rates, through mu or a source */
    DENSE = 1 << 4,
    PULLED = 1 << 5,
    FLATTENED = 1 << 6,
    SPATIAL = 1 << 7,
    MOMENTA = 1 << 8,
    LARGE = 1 << 9, /* the lattices exceed the caches, so sites are prefetched */
};
typedef uint32_t Features;

/* Each row is one loop: its name, the features that it always has, and those that it may have. The
 * compiler leaves out the code of all others. A run takes the first loop that fits it. */
/* clang-format off */
#define LOOPS(X)                                                                                   \
    X(sourced,        SOURCED,                     LARGE)                                          \
    X(sourceless,     SECTORS,                     LARGE)                                          \
    X(pulled,         SECTORS | PULLED,            LARGE)                                          \
    X(momenta,        SECTORS | MOMENTA,           LARGE | PULLED)                                 \
    X(momenta_source, SOURCED | MOMENTA,           LARGE)                                          \
    X(spatial,        SECTORS | SPATIAL,           LARGE | PULLED)                                 \
    X(spatial_source, SOURCED | SPATIAL,           LARGE)                                          \
    X(flattened,      FLATTENED,                   LARGE | SECTORS | COLOURED)                     \
    X(coloured,       COLOURED,                    LARGE | SECTORS | PULLED)                       \
    X(roles,          COLOURED | ROLES_DIFFER,     LARGE | SOURCED | SECTORS)                      \
    X(dense,          DENSE,                       LARGE | SOURCED | SECTORS | PULLED)             \
    X(dense_coloured, DENSE | COLOURED,            LARGE | SOURCED | SECTORS | PULLED)             \
    X(any,            0,                           ~UINT32_C(0))
/* clang-format on */

static inline Features features_of(const Team *team)
{
    const Plan *plan = team->walks->chain->plan;
    const Model *model = &plan->model;
    const bool roles_differ = model->components > 2 && (model_has_source(model) || model->mu != 0);
    return (model_has_source(model) ? SOURCED : 0) | (sums_apply(plan, SUM_SECTORS) ? SECTORS : 0) |
           (model->components != 2 ? COLOURED : 0) | (roles_differ ? ROLES_DIFFER : 0) |
           (plan->dense ? DENSE : 0) | (team->walks->tuning->is_pulled ? PULLED : 0) |
           (plan->flatten ? FLATTENED : 0) | (plan->spatial ? SPATIAL : 0) |
           (plan->momenta > 0 ? MOMENTA : 0) | (team->prefetches > 0 ? LARGE : 0);
}
