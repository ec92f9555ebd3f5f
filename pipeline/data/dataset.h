/* An ensemble as one list of rows, a run's blocks or a table's samples, and its jackknife.
 *
 * With bins of `bin` rows there are rows / bin of them, rounded down. The remaining rows are shared
 * out among the bins, so none is dropped and values do not depend on the bin size. A bin may span
 * chains or replicas, which does no harm since these are independent. */
#pragma once

#include "pipeline/data/ensemble.h"
#include "pipeline/data/observables.h"
#include "pipeline/errors/chains.h"
#include "pipeline/errors/quantity.h"

/* A run's autocorrelation, thermalisation and tunnelling times, as mean-field theory predicts them
 * from its settings alone. All 0 for text tables. */
typedef struct {
    double tau;        /* a lower bound on the autocorrelation time, in rows */
    double likely_tau; /* a likely autocorrelation time, in rows; sets the least bin size */
    size_t hot_rows;   /* how many rows at the start of each chain are not yet thermalised */
    double thermalize; /* the spec's `thermalize` that would leave no unthermalised rows */
    double tunnelling; /* the sweeps between two changes of phase, or 0 if phases do not coexist */
} TheoryEstimate;

typedef struct Dataset {
    const Ensemble *ensemble;
    Plan plan;        /* the first run's settings, less measurements that any run lacks */
    Bins bins;        /* the range of the histogram stored at the end of each row */
    Catalog catalog;  /* the observables. A table is one observable, with a slice for each column */
    Status *statuses; /* each value's status before any check, such as `rare` */
    double *systematics; /* each column's systematic error, included in its scatter; or NULL */

    size_t rows;
    size_t width;
    double *sums;      /* [rows][width]: a table's cells, or a block's sums and its histogram */
    double *sizes;     /* [rows]: the steps in a block, or 1 for a table's row */
    double *origins;   /* [width]: subtracted from each row of a table before rows are summed */
    bool borrows_sums; /* `sums` points into the only input table, and is not freed */
    Chains chains;     /* the rows of each Markov chain; a table is one chain */
    Chains replicas;   /* the rows of each input file */
    size_t skipped;    /* the blocks that --skip leaves out at the start of each chain of a run */
    struct Dataset *whole; /* the data set without --skip, or NULL if nothing is skipped */

    /* True for run files, where all observables come from the same Markov chains. Then only a few
     * values are checked, and the bin size is chosen automatically. */
    bool is_joint;
    bool mixes_sources; /* the runs have different sources, so only `binder` is defined */
    TheoryEstimate theory;
    double sum_rule_p; /* the smallest p-value of the worm's equilibrium identities */
} Dataset;

#define BIN_HELP                                                                                   \
    "merge N rows or blocks into a bin; bins share any remainder (default: 1 for tables, and for " \
    "runs as many as make the bins independent)"

/* Gathers an ensemble's replicas into one list of rows. The ensemble must outlive the result. */
Dataset dataset_create(const Ensemble *ensemble);
void dataset_free(Dataset *dataset);

/* Refuses a bin size that leaves fewer than two bins. */
Outcome dataset_check_bin(const Dataset *dataset, size_t bin);

/* Every observable with jackknife errors, at `bin` rows per bin. A value never sampled is NAN. */
Quantities dataset_jackknife(const Dataset *dataset, size_t bin);

/* The observable with this name and estimator, or NULL. ESTIMATOR_NONE asks for the best estimator:
 * the improved one, or else that of closed configurations. */
const Observable *dataset_find(const Dataset *dataset, const char *name, Estimator estimator);

/* The observable that holds entry `value` of the flat array of all observables' values. */
const Observable *dataset_owner(const Dataset *dataset, size_t value);

/* The name of the observable with value index `value`, or of that table column if it has one. */
const char *dataset_name(const Dataset *dataset, size_t value);

/* Reports why the data lack the correlator `name` by that estimator, and returns BAD_INPUT. With
 * ESTIMATOR_NONE the message is about any observable of that name. */
Outcome dataset_refuse(const Dataset *dataset, const char *name, Estimator estimator);

/* Adds `#` lines about the ensemble and its bins to a table. */
void dataset_describe(const Dataset *dataset, size_t bin, Table *table);

/* Notes if a connected correlator had no condensate to subtract: in a `#` line of `table`, or on
 * standard error if `table` is NULL. */
void dataset_note_unsubtracted(const Dataset *dataset, const Observable *observable, Table *table);
