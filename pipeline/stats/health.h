/* Whether the jackknife errors of a data set can be trusted, and if not, what to do. Independent
 * rows of any distribution are faulted about once in a thousand times. */
#pragma once

#include "pipeline/stats/dataset.h"
#include "pipeline/stats/suspects.h"

/* For runs, the shortest bins that are independent. For tables, one row. */
enum { BIN_AUTOMATIC = 0 };

/* Each finding is 0 if all is well. */
typedef struct {
    size_t bin;       /* to use */
    Status *statuses; /* of each of the catalog's values */
    Status common;    /* to all of them */

    size_t far_rows;      /* to leave out at the start of each chain, for being far out */
    size_t drifting_rows; /* the same, for differing from the later ones */
    bool unsettled;       /* no rows that could be left out would do */
    double thermalize;    /* what a new run needs, where mean-field theory says that this had too
                             little */
    size_t better_bin;    /* a size at which bins would be independent */
    Suspect outlier;
    const Replica *frozen, *resampled;
} Health;

/* Examines every column of a table. In a run it examines one slice of each observable, and since
 * all share one chain, a fault in any is a fault of all. */
Health health_examine(const Dataset *dataset, size_t bin);
void health_free(Health *health);

/* The worst status of an observable's slices, of those that are seen often enough to be fitted. */
Status health_of(const Health *health, const Observable *observable);

/* The verdict on one run as a whole, with a warning, and the blocks that make an independent bin.
 */
Status health_of_run(const Replica *run, size_t *bin);

/* Warns on standard error of each kind of fault that is at least so grave. */
void health_warn(const Dataset *dataset, const Health *health, Status least);

/* The warning for one fault of some values, which are named. */
void health_warn_of(const Ensemble *ensemble, const Health *health, Status status,
                    const char *values);
