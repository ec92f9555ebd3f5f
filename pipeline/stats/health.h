/* Warns of data whose jackknife errors cannot be trusted: first values far out, first rows that
 * drift, bins too short to be independent, and a series too short for any bins.
 *
 * The tests of drift and correlation pool all chains, since each may have only a few rows. They use
 * ranks, so that rare large values do not set them off. Independent rows of any distribution get a
 * warning about once in a thousand times. */
#pragma once

#include "pipeline/stats/dataset.h"

/* Each finding is 0 if all is well. */
typedef struct {
    size_t far_rows;      /* to leave out at the start of each chain, for being far out */
    size_t drifting_rows; /* the same, for differing from the later ones */
    size_t better_bin;    /* a size at which bins would be independent */
    size_t short_series;  /* quantities with too few rows to fill several such bins */
    size_t first_short;   /* the place of the first of them among the catalog's values */
} Health;

/* Examines every column of a table, or one slice of each of a run's observables. */
Health health_examine(const Dataset *dataset, size_t bin);

/* Examines, and warns on standard error. */
void health_warn(const Dataset *dataset, size_t bin);
