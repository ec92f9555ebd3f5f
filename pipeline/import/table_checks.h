/* Checks for what is often wrong with users' tables, and would give a wrong number with a small
 * error. */
#pragma once

#include "pipeline/errors/chains.h"
#include "pipeline/errors/check.h"
#include "pipeline/import/samples.h"

static inline size_t sample_set_rows(const SampleSet *set)
{
    size_t rows = 0;
    for (size_t i = 0; i < set->count; i++)
        rows += set->items[i].rows;
    return rows;
}

/* The subject of these checks: the replicas of one ensemble, and perhaps one of their columns. */
typedef struct {
    const SampleSet *set;
    size_t bin;           /* rows in a jackknife bin, or 0 */
    Chains tables;        /* which of the column's values each table has */
    const double *column; /* in any unit and from any origin */
} TableCase;

/* For the tables as a whole, and for one column. */
extern const Checklist table_checks, column_checks;

/* Whether samples are alike that share a number in their files' names, a configuration's label, or
 * a row of several replicas. */
Test shared_configs_test;

/* Refuses rows that occur twice, in one table or in two, as after a restart. */
Outcome repeats_refuse(const SampleSet *set);

/* Reports, and returns true, if the columns seem to be something other than the time slices of one
 * correlator. */
bool columns_doubt(const SampleSet *set, const char *name, const char *prefix);
