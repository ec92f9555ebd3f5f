/* Checks for what is often wrong with users' tables, and would give a wrong number with a small
 * error. */
#pragma once

#include "pipeline/errors/chains.h"
#include "pipeline/errors/check.h"
#include "pipeline/import/samples.h"

/* What the checks look at: the replicas of one ensemble, and for column_checks one column. */
typedef struct {
    const SampleSet *set;
    size_t bin;           /* number of rows in a jackknife bin, or 0 */
    Chains tables;        /* where each replica starts in `column` */
    const double *column; /* the column's values in all replicas, perhaps shifted and scaled */
} TableCase;

/* The checks on the tables as a whole, and those on one column. */
extern const Checklist table_checks, column_checks;

/* Finds sources of one configuration that were read as independent samples: those that share a
 * number in their files' names, a configuration's label, or a row of several replicas, and are
 * alike. */
Test shared_configs_test;

/* Refuses rows that occur twice, in one table or in two, as after a restart. */
Outcome repeats_refuse(const SampleSet *set);

/* Reports, and returns true, if the columns seem to be something other than the time slices of one
 * correlator. */
bool columns_doubt(const SampleSet *set, const char *name, const char *prefix);
