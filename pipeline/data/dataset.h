/* An ensemble as one list of rows, a run's blocks or a table's samples, and its jackknife.
 *
 * With bins of `bin` rows there are rows / bin of them, rounded down. The remaining rows are shared
 * out among the bins, so none is dropped and values do not depend on the bin size. A bin may span
 * chains or replicas, which does no harm since these are independent. */
#pragma once

#include "pipeline/data/ensemble.h"
#include "pipeline/data/observables.h"
#include "pipeline/errors/chains.h"
#include "pipeline/errors/jackknife.h"
#include "pipeline/errors/status.h"

/* What theory says of runs before anyone looks at them. Of tables it says nothing. */
typedef struct {
    double tau;        /* the autocorrelation time in rows, at the least */
    size_t hot_rows;   /* at the start of each chain, which `thermalize` was too short to spare */
    double thermalize; /* what a new run needs, if there are such rows */
    double tunnelling; /* the time between two phases, in sweeps, or 0 */
} Foresight;

typedef struct Dataset {
    const Ensemble *ensemble;
    Plan plan; /* of runs: the first one's, holding only the sums that all of them do */
    Bins bins;
    Catalog catalog;  /* a table is one observable, with a slice for each column */
    Status *statuses; /* of the catalog's values: whether enough events were seen for each */

    size_t rows;
    size_t width;
    double *sums;      /* [rows][width]: of runs, the sums and then the weights of the bins */
    double *sizes;     /* [rows]: the steps in a block, or 1 */
    double *origins;   /* [width], to subtract from each row of a table before it is summed */
    bool borrows_sums; /* a lone table's are its own values, since it may fill much of the memory */
    Chains chains;     /* each table is one */
    Chains replicas;   /* each input's rows, as if they were one chain */
    size_t skipped;    /* rows of each chain that the ensemble holds, and that are left out here */
    struct Dataset *whole; /* the same with those rows, if there are any */

    /* A run's values come from the same weighted blocks. So a few of them stand for all in the
     * checks, and bins are chosen for it. A table's columns are judged one by one. */
    bool is_joint;
    bool mixes_sources; /* the runs differ in theirs, and so all values but binder are undefined */
    Foresight foresight;
    double sum_rule_p; /* the probability that runs in equilibrium would break their sum rules so */
} Dataset;

#define BIN_HELP                                                                                   \
    "merge N rows or blocks into a bin; bins share any remainder (default: 1 for tables, and for " \
    "runs as many as make the bins independent)"

/* The ensemble must outlive the data set. */
Dataset dataset_create(const Ensemble *ensemble);
void dataset_free(Dataset *dataset);

/* Refuses a bin size that leaves fewer than two bins. */
Outcome dataset_check_bin(const Dataset *dataset, size_t bin);

/* The jackknife of the catalog's values. One that is STATUS_UNVISITED is NAN. */
Jackknife dataset_jackknife(const Dataset *dataset, size_t bin);

/* The observable of that name and estimator, or NULL. With ESTIMATOR_NONE it is the best there is:
 * the improved one, or else that of closed configurations. */
const Observable *dataset_find(const Dataset *dataset, const char *name, Estimator estimator);

/* The observable that one of the catalog's values belongs to. */
const Observable *dataset_owner(const Dataset *dataset, size_t value);

/* The name of one of the catalog's values, which for a table is its column's if it has one. */
const char *dataset_name(const Dataset *dataset, size_t value);

/* Says that the data have no such correlator by that estimator, or with ESTIMATOR_NONE no such
 * observable, and why. */
Outcome dataset_refuse(const Dataset *dataset, const char *name, Estimator estimator);

/* Notes the ensemble and the bins. */
void dataset_describe(const Dataset *dataset, size_t bin, Table *table);
