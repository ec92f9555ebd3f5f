/* A tool's INPUT... as replicas of one ensemble: all run files, or all text tables.
 *
 * Replicas may differ in length, but must measure the same thing and be independent. So runs whose
 * physics or method differ are refused, as are tables of different shapes, an input given twice,
 * and two runs of one physics with one seed. */
#ifndef PIPELINE_STATS_ENSEMBLE_H
#define PIPELINE_STATS_ENSEMBLE_H

#include "kernel/measure/results.h"
#include "pipeline/samples/samples.h"

typedef struct {
    const char *name; /* for messages: the path, or "standard input" */
    Results results;  /* of a run file */
    Samples samples;  /* of a text table */
} Replica;

typedef struct {
    bool is_runs;
    size_t count; /* at least 1 */
    Replica *replicas;
    size_t skip; /* tables have lost these rows already; each chain of a run has more blocks */
} Ensemble;

/* Reads the operands, of a program whose options start with SAMPLE_OPTIONS. */
Outcome ensemble_read(Ensemble *ensemble, const Arguments *arguments);

/* Reads operands that must be run files, and that may differ in source and method, to reweight. It
 * uses no options. */
Outcome ensemble_read_sources(Ensemble *ensemble, const Arguments *arguments);

/* Reads operands that must be run files of one ensemble. */
Outcome ensemble_read_runs(Ensemble *ensemble, const Arguments *arguments, size_t skip);

/* After a read that failed there is nothing to free. */
void ensemble_free(Ensemble *ensemble);

/* The first run's plan, whose physics and method are those of all, or NULL for tables. */
const Plan *ensemble_plan(const Ensemble *ensemble);

/* Writes provenance with table_note(): the physics and method, then a line for each replica. */
void ensemble_describe(const Ensemble *ensemble);

#endif
