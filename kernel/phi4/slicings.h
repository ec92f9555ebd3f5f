/* The ways in which the lattice is projected to measure a correlator.
 *
 * A slicing sums over the slices across one axis. At a momentum it weights each site with a cosine
 * or a sine of one spatial coordinate, and the two together give cos(x - y). */
#pragma once

#include "kernel/model/plan.h"

/* A monomer stands for a field, up to a factor of its source. */
typedef enum {
    MONOMER_PHI,      /* a line starts at it: the paper's m-bar */
    MONOMER_PHI_STAR, /* a line ends in it: the paper's m */
    MONOMER_REAL,     /* of the one real component that has a source */
    MONOMER_KINDS,
} MonomerKind;

typedef struct {
    int32_t momentum; /* or ALONG_SPACE */
    int32_t along;    /* the lattice's axis that it runs along */
    int32_t across;   /* the one whose coordinate indexes the wave */
    size_t extent;
    double *wave;                 /* NULL at zero momentum */
    double *count[MONOMER_KINDS]; /* the weighted monomers in each slice */
} Slicing;

/* Those at zero momentum come first, in the order of their axes. */
typedef struct {
    size_t count, at_rest;
    Slicing *items;
} Slicings;

static inline int32_t slicings_along_space(const Plan *plan)
{
    return plan->spatial ? plan->model.d - 1 : 0;
}

size_t slicings_count(const Plan *plan);

/* Returns false if memory runs out. They must be freed even then. */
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
