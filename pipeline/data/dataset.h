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

/* What mean-field theory expects of runs, before anyone looks at their data. All 0 for tables. */
typedef struct {
    double tau;        /* a lower bound on the autocorrelation time, in rows */
    double likely_tau; /* the same time where blocks are too short to show it, in rows */
    size_t hot_rows;   /* how many rows at the start of each chain are not yet thermalised */
    double thermalize; /* the spec's `thermalize` that would leave no unthermalised rows */
    double tunnelling; /* the sweeps between two changes of phase, or 0 if phases do not coexist */
} TheoryEstimate;

typedef struct Dataset {
    const Ensemble *ensemble;
    Plan plan;        /* the first run's plan, with only the sums that all runs have */
    Bins bins;        /* the bins of the histogram whose weights end each row */
    Catalog catalog;  /* the observables. A table is one observable, with a slice for each column */
    Status *statuses; /* each value's status before any check, such as `rare` */
    double
        *systematics; /* the systematic errors by which a table's samples are stretched, or NULL */

    size_t rows;
    size_t width;
    double *sums;      /* [rows][width]: a table's cells, or a block's sums and its histogram */
    double *sizes;     /* [rows]: the steps in a block, or 1 for a table's row */
    double *origins;   /* [width]: subtracted from each row of a table before rows are summed */
    bool borrows_sums; /* `sums` is a lone table's own storage, which may be too large to copy */
    Chains chains;     /* the rows of each Markov chain; a table is one chain */
    Chains replicas;   /* the rows of each input file */
    size_t skipped;    /* the blocks that --skip leaves out at the start of each chain of a run */
    struct Dataset *whole; /* the data set without --skip, or NULL if nothing is skipped */

    /* True for runs, whose values all come from the same weighted blocks. Then a few values stand
     * for all in the checks, and the bins are chosen automatically. */
    bool is_joint;
    bool mixes_sources; /* the runs have different sources, so only `binder` is defined */
    TheoryEstimate theory;
    double sum_rule_p; /* the p-value of the sum rule that the runs obey worst */
} Dataset;

#define BIN_HELP                                                                                   \
    "merge N rows or blocks into a bin; bins share any remainder (default: 1 for tables, and for " \
    "runs as many as make the bins independent)"

/* The ensemble must outlive the data set. */
Dataset dataset_create(const Ensemble *ensemble);
void dataset_free(Dataset *dataset);

/* Refuses a bin size that leaves fewer than two bins. */
Outcome dataset_check_bin(const Dataset *dataset, size_t bin);

/* The catalog's values, with `bin` rows to a jackknife bin. An unvisited value is NAN. */
Quantities dataset_jackknife(const Dataset *dataset, size_t bin);

/* The observable with this name and estimator, or NULL. ESTIMATOR_NONE asks for the best estimator:
 * the improved one, or else that of closed configurations. */
const Observable *dataset_find(const Dataset *dataset, const char *name, Estimator estimator);

/* The observable that one of the catalog's values belongs to. */
const Observable *dataset_owner(const Dataset *dataset, size_t value);

/* The name of one of the catalog's values, which for a table is its column's if it has one. */
const char *dataset_name(const Dataset *dataset, size_t value);

/* Reports why the data lack the correlator `name` by that estimator, and returns BAD_INPUT. With
 * ESTIMATOR_NONE the message is about any observable of that name. */
Outcome dataset_refuse(const Dataset *dataset, const char *name, Estimator estimator);

/* Adds `#` lines about the ensemble and its bins to a table. */
void dataset_describe(const Dataset *dataset, size_t bin, Table *table);

/* Notes that a connected correlator had no condensate to subtract, if that is so: in the table's
 * head, or on standard error if `table` is NULL. */
void dataset_note_unsubtracted(const Dataset *dataset, const Observable *observable, Table *table);
