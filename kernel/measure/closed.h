/* The measurement of a closed configuration: an algorithm describes it, and this module adds
 * the observables and the naive estimators to the chain's sums and time series. */
#pragma once

#include "kernel/measure/vectors.h"
#include "kernel/run/chain.h"

/* A monomer stands for a field, up to the factor source / 2. */
typedef enum {
    MONOMER_PHI,      /* a line starts at it: the paper's m-bar */
    MONOMER_PHI_STAR, /* a line ends in it: the paper's m */
    MONOMER_KINDS,
} MonomerKind;

/* The monomers in each slice across one axis. */
typedef struct {
    double *count[MONOMER_KINDS];
} Profile;

/* Fills in, for each time at one place in space, what one more factor of r^2 is worth on a site
 * with `earlier` of them, up to 2. So <r^2> is the value for 0, and <r^4> that times the next. */
typedef void ReadSites(void *sites, int32_t place, int32_t earlier, double *values);

typedef struct {
    double lines;                     /* along links */
    double flux[MODEL_MAX_DIMENSION]; /* lines that run up an axis, less those that run down */
    double r2;                        /* summed over the sites */
    double pair_variance;    /* under sum_q, where profiles hold <q>: the variance of sum q */
    const Profile *profiles; /* by axis, for those along which correlators are measured */
    ReadSites *read;
    void *sites;
} Closed;

bool profiles_create(Profile profiles[MODEL_MAX_DIMENSION], const Plan *plan);
void profiles_clear(Profile profiles[MODEL_MAX_DIMENSION], const Plan *plan);
void profiles_free(Profile profiles[MODEL_MAX_DIMENSION]);

void closed_record(const Closed *closed, double return_weight, Chain *chain);
