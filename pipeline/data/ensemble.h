/* Inputs as replicas of one ensemble: all run files, or all tables.
 *
 * Replicas may differ in length, but must measure the same thing and be independent. So runs whose
 * physics or method differ are refused, as are tables of different shapes, an input given twice,
 * and two runs of one physics with one seed. */
#pragma once

#include "kernel/measure/results.h"
#include "pipeline/base/table.h"
#include "pipeline/import/samples.h"

/* One run file. */
typedef struct {
    const char *name; /* the path, for messages */
    Results results;
} Replica;

typedef struct InputKind InputKind;

/* The replicas of one ensemble: either run files or tables, never both. */
typedef struct {
    char *name; /* the first input's name, for messages */
    const InputKind *kind;
    size_t count; /* the number of run files; 0 for tables */
    Replica *replicas;
    SampleSet tables;
    bool has_columns; /* the user has chosen the tables' columns with --columns */
    size_t skip;      /* --skip's rows per chain; already dropped from tables, not from runs */
} Ensemble;

/* Which inputs a tool takes as one ensemble. */
typedef enum {
    ACCEPT_ANY_INPUT,
    ACCEPT_FOR_BINDER, /* any input; runs may differ in source, for the Binder ratio */
    ACCEPT_RUNS,
    ACCEPT_ANY_SOURCE, /* for reweighting: runs that may differ in method and in the source */
    ACCEPT_ANY_MU      /* for reweighting: runs that may differ in method and in mu */
} Accept;

static inline bool accepts_tables(Accept accept)
{
    return accept == ACCEPT_ANY_INPUT || accept == ACCEPT_FOR_BINDER;
}

static inline bool accept_reweights(Accept accept)
{
    return accept == ACCEPT_ANY_SOURCE || accept == ACCEPT_ANY_MU;
}

/* The coupling in which runs may differ, or NULL. */
static inline const Key *accept_coupling(Accept accept)
{
    return accept == ACCEPT_ANY_INPUT || accept == ACCEPT_RUNS
               ? NULL
               : &plan_keys[accept == ACCEPT_ANY_MU ? KEY_mu : KEY_source];
}

struct Dataset;
struct History;

/* The operations that differ between run files and text tables. All later analysis is common. */
struct InputKind {
    const char *row, *chain; /* what messages call a row and a chain of this kind of input */
    Outcome (*read)(Ensemble *ensemble, const char *const *paths, size_t count,
                    const SampleFormat *format, Accept accept);
    void (*describe)(const Ensemble *ensemble, Table *table);
    void (*fill)(struct Dataset *dataset);
    /* Computes all observables from column totals `sums`, over rows of total weight `size`. */
    void (*evaluate)(const struct Dataset *dataset, const double *sums, double size,
                     double *values);
    /* The name of observable value number `value`, from malloc; NULL if it has no time series. */
    char *(*name_series)(const struct Dataset *dataset, size_t value);
    void (*trace)(const struct Dataset *dataset, size_t value, struct History *history);
};

extern const InputKind from_runs, from_tables;

/* Reads the files as replicas of one ensemble. The caller frees it, after a failure too. */
Outcome ensemble_read(Ensemble *ensemble, const char *const *paths, size_t count,
                      const SampleFormat *format, Accept accept);
void ensemble_free(Ensemble *ensemble);

/* One run as an ensemble, which borrows it and is not to be freed. */
static inline Ensemble ensemble_of_run(Replica *run)
{
    return (Ensemble){.name = (char *)run->name, .kind = &from_runs, .count = 1, .replicas = run};
}

/* The first run's settings, whose physics and method all replicas share; NULL for tables. */
static inline const Plan *ensemble_plan(const Ensemble *ensemble)
{
    return ensemble->count > 0 ? &ensemble->replicas->results.plan : NULL;
}

/* Reports, and returns true, if a table's columns seem not to be time slices, unless the user has
 * chosen them. */
bool ensemble_doubts_columns(const Ensemble *ensemble, const char *prefix);

/* Adds `#` lines to a table: the physics and the method, and then a line for each replica. */
void ensemble_describe(const Ensemble *ensemble, Table *table);
