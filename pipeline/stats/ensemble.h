/* Inputs as replicas of one ensemble: all run files, or all tables.
 *
 * Replicas may differ in length, but must measure the same thing and be independent. So runs whose
 * physics or method differ are refused, as are tables of different shapes, an input given twice,
 * and two runs of one physics with one seed. */
#pragma once

#include "kernel/measure/results.h"
#include "pipeline/base/table.h"
#include "pipeline/samples/samples.h"

typedef struct {
    const char *name; /* for messages: the path, or "standard input" */
    Results results;  /* of a run file */
    Samples samples;  /* of a table */
} Replica;

typedef struct {
    char *name; /* for messages */
    bool is_runs;
    size_t count; /* at least 1 */
    Replica *replicas;
    bool has_columns; /* the user has chosen them */
    size_t skip;      /* tables have lost these rows already; each chain of a run has more blocks */
} Ensemble;

/* Run files or tables; run files; or, to reweight, run files that may differ in method and in one
 * coupling. */
typedef enum { ACCEPT_ANY_INPUT, ACCEPT_RUNS, ACCEPT_ANY_SOURCE, ACCEPT_ANY_MU } Accept;

/* That coupling, or NULL. */
static inline const Key *accept_coupling(Accept accept)
{
    return accept < ACCEPT_ANY_SOURCE ? NULL
                                      : &plan_keys[accept == ACCEPT_ANY_MU ? KEY_mu : KEY_source];
}

/* The caller frees the ensemble, after a failure too. */
Outcome ensemble_read(Ensemble *ensemble, const char *const *paths, size_t count,
                      const SampleFormat *format, Accept accept);
void ensemble_free(Ensemble *ensemble);

/* The first run's plan, whose physics and method are those of all, or NULL for tables. */
const Plan *ensemble_plan(const Ensemble *ensemble);

/* Notes the physics and method, then a line for each replica. */
void ensemble_describe(const Ensemble *ensemble, Table *table);
