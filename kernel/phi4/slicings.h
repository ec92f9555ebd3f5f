/* The ways in which the lattice is projected to measure a correlator.
 *
 * A slicing cuts the lattice into slices across one axis, and sums over each. At a momentum p it
 * weights each site with cos(p x) or sin(p x); the two together give cos(p x - p y). */
#pragma once

#include "kernel/model/plan.h"

/* The field that a monomer stands for, up to a factor of its source. */
typedef enum {
    MONOMER_PHI,      /* phi, where a line starts: m-bar in arXiv:1602.09017 */
    MONOMER_PHI_STAR, /* phi*, where a line ends: m in arXiv:1602.09017 */
    MONOMER_REAL,     /* the one real component that has a source */
    MONOMER_KINDS,
} MonomerKind;

typedef struct {
    int32_t momentum; /* p in units of 2 pi / ns, or ALONG_SPACE */
    int32_t along;    /* the axis along which the slices follow each other */
    int32_t across;   /* the spatial axis that carries the momentum */
    size_t extent;
    double *wave;                 /* cos(p x) or sin(p x) by coordinate; NULL at p = 0 */
    double *count[MONOMER_KINDS]; /* the monomers in each slice, times `wave` */
} Slicing;

/* All projections of the lattice in a run. The first `at_rest` have zero momentum, and are ordered
 * by their axes. */
typedef struct {
    size_t count, at_rest;
    Slicing *items;
} Slicings;

static inline int32_t slicings_along_space(const Plan *plan)
{
    return plan->spatial ? plan->model.d - 1 : 0;
}

size_t slicings_count(const Plan *plan);

/* Makes a run's projections. Returns false if memory runs out; they must be freed even then. */
bool slicings_create(Slicings *slicings, const Plan *plan);
void slicings_clear(Slicings *slicings);
void slicings_free(Slicings *slicings);

static inline double slicing_weight(const Slicing *slicing,
                                    const int32_t coordinates[MODEL_MAX_DIMENSION])
{
    return slicing->wave != NULL ? slicing->wave[coordinates[slicing->across]] : 1;
}

void slicings_add(Slicings *slicings, MonomerKind kind,
                  const int32_t coordinates[MODEL_MAX_DIMENSION], double monomers);
