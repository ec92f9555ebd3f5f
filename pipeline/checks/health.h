/* Whether the errors of a data set can be trusted, and if not, what to do: the table of checks, run
 * over its quantities. Independent rows of any distribution are faulted about once in a thousand
 * times. */
#pragma once

#include "pipeline/checks/checks.h"
#include "pipeline/data/event_counts.h"

/* For runs, the shortest bins that are independent. For tables, one row. */
enum { BIN_AUTOMATIC = 0 };

/* What is told of one status. */
typedef struct {
    const Check *check; /* NULL if there is nothing */
    Finding finding;
    char *first;  /* the name of the first quantity that had this status, */
    size_t count; /* and how many had it */
} Symptom;

typedef struct {
    const Dataset *dataset;
    size_t bin;       /* of the jackknife, or 0 for the Gamma method */
    Jackknife all;    /* of the catalog's values, with such bins */
    Status *statuses; /* of each of them */
    Status common;    /* to all */

    Scope shared;  /* a finding of this scope, or a wider one, holds for all quantities */
    size_t tested; /* the quantities among which a check's false alarms are shared out */
    Symptom symptoms[STATUS_COUNT];
} Health;

/* For the jackknife. It examines every column of a table. In a run it examines one slice of each
 * observable, and since all share one chain, a fault in any is a fault of all. */
Health health_examine(const Dataset *dataset, size_t bin);
void health_free(Health *health);

/* Names on standard error the cause and the cure of each status that some value shows. */
void health_advise(const Health *health);

/* The status of one of the catalog's values, which has that estimate from such bins. */
Status health_of_value(const Health *health, size_t value, size_t bin, Estimate estimate);

/* The worst status of an observable's slices, of those that are seen often enough to be fitted. */
Status health_of(const Health *health, const Observable *observable);

/* The verdict on one run as a whole, with a warning, and the blocks that make an independent bin.
 */
Status health_of_run(const Replica *run, size_t *bin);

/* The steps of any examination: the inputs as a whole, the history of each value that is tested,
 * and then what is common is marked on all. */
Health health_begin(const Dataset *dataset, size_t bin, Scope shared, size_t tested);
void health_check(Health *health, size_t value, History history, const char *name);
void health_end(Health *health);
