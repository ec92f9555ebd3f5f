/* An ensemble's observables with their errors and statuses: where every analysis starts.
 * Independent rows of any distribution are faulted about once in a thousand times. */
#pragma once

#include "pipeline/checks/history_checks.h"

/* Asks for the default bin size: the shortest independent bins for runs, one row for tables. */
enum { BIN_AUTOMATIC = 0 };

/* Which faults of one quantity are marked on all quantities of the data set. */
typedef enum { SHARE_NO_FAULT, SHARE_DRIFT, SHARE_EVERY_FAULT } FaultSharing;

/* The state of the checks on a data set, while its quantities are tested one after another. */
typedef struct {
    FaultSharing sharing;
    size_t tested; /* the number of quantities tested; divides false-alarm rates */
    Status common; /* the status that every quantity of the data set inherits */
    Findings findings;
} DataChecks;

/* Runs the checks that concern whole input files. The caller frees the result's `findings`. */
DataChecks data_checks_begin(const Dataset *dataset, size_t bin, FaultSharing sharing,
                             size_t tested);

/* Checks one quantity's time series and returns its status. Later calls may still worsen
 * checks->common, the status that all quantities inherit. */
Status data_checks_add(DataChecks *checks, const HistoryCase *subject, const char *name);

/* Prints the cause and the cure of each status marked in `is_shown`, on standard error. */
void data_checks_warn(const DataChecks *checks, const bool is_shown[STATUS_COUNT],
                      const char *place);

typedef struct {
    Dataset dataset;
    size_t bin;        /* rows in a jackknife bin */
    Quantities values; /* all observables' values, with errors and statuses */
    DataChecks checks;
} CheckedData;

/* Evaluates and checks an ensemble, which must outlive the result. Every column of a table is
 * tested. Of a run one slice of each observable is tested, and since all share their chains, a
 * fault in any is a fault of all. The caller frees the data, after a failure too. */
Outcome data_check(const Ensemble *ensemble, size_t bin, CheckedData *data);
void data_free(CheckedData *data);

/* Names on standard error the cause and the cure of each status that some value has. */
void data_warn(const CheckedData *data);

/* The data's values with `bin` rows to a bin. Long enough bins cure the status `correlated`. */
Quantities data_rebin(const CheckedData *data, size_t bin);

/* The gravest status among those slices of an observable that have enough events to be fitted. */
Status data_status_of(const CheckedData *data, const Observable *observable);

/* Checks one run as a whole, warns of a fault, and returns its status. `bin` receives the number of
 * blocks that make an independent bin. */
Status data_check_run(const Replica *run, size_t *bin);
