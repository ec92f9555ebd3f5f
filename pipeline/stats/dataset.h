/* An ensemble as one list of rows, a run's blocks or a table's samples, and its jackknife.
 *
 * With bins of `bin` rows there are rows / bin of them, rounded down. The remaining rows are shared
 * out among the bins, so none is dropped and values do not depend on the bin size. A bin may span
 * chains or replicas, which does no harm since these are independent. */
#pragma once

#include "pipeline/stats/ensemble.h"
#include "pipeline/stats/jackknife.h"
#include "pipeline/stats/observables.h"
#include "pipeline/stats/status.h"

/* Where fewer blocks than this saw an event, a mean is far from normal and its error too small. */
enum { FEWEST_SEEING_BLOCKS = 12 };

typedef struct {
    const Ensemble *ensemble;
    Plan plan; /* of runs: the first one's, holding only the sums that all of them do */
    Charges charges;
    Catalog catalog; /* a table is one observable, with a slice for each column */
    size_t rows;
    size_t width;
    double *sums;    /* [rows][width]: of runs, the sums and then the weight of each charge */
    double *sizes;   /* [rows]: the steps in a block, or 1 */
    double *origins; /* [width], which a table's sums are measured from */
    size_t chain_count;
    size_t *chain_starts; /* [chain_count + 1] rows; each table is one chain */

    Status *statuses;     /* of the catalog's values: whether the runs saw enough events for each */
    bool breaks_sum_rule; /* which holds in equilibrium */
} Dataset;

#define BIN_HELP                                                                                   \
    "merge N rows or blocks into a bin; bins share any remainder (default: 1 for tables, and for " \
    "runs as many as make the bins independent)"

/* The ensemble must outlive the data set. */
Dataset dataset_create(const Ensemble *ensemble);
void dataset_free(Dataset *dataset);

/* The first row of one of `bins` bins, or the number of rows for `index` = `bins`. */
size_t dataset_bin_start(const Dataset *dataset, size_t bins, size_t index);

/* Refuses a bin size that leaves fewer than two bins. */
Outcome dataset_check_bin(const Dataset *dataset, size_t bin);

/* The jackknife of the catalog's values. One that is STATUS_UNVISITED is NAN. */
Jackknife dataset_jackknife(const Dataset *dataset, size_t bin);

/* The observable of that name and estimator, or NULL. */
const Observable *dataset_find(const Dataset *dataset, const char *name, Estimator estimator);

/* Says that the runs have no such correlator by that estimator, or with ESTIMATOR_NONE no such
 * observable, and why. */
Outcome dataset_refuse(const Dataset *dataset, const char *name, Estimator estimator);

/* The name for one of an observable's slices, which for a table is its column's if it has one. */
const char *dataset_name(const Dataset *dataset, const Observable *observable, size_t slice);

/* Notes the ensemble and the bins. */
void dataset_describe(const Dataset *dataset, size_t bin, Table *table);
