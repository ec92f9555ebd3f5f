/* Inputs as replicas of one ensemble: all run files, or all tables.
 *
 * Replicas may differ in length, but must measure the same thing and be independent. So runs whose
 * physics or method differ are refused, as are tables of different shapes, an input given twice,
 * and two runs of one physics with one seed. */
#pragma once

#include "kernel/measure/results.h"
#include "pipeline/base/table.h"
#include "pipeline/import/samples.h"

typedef struct {
    const char *name; /* for messages: the path, or "standard input" */
    Results results;  /* of a run file */
    Samples samples;  /* of a table */
} Replica;

typedef struct InputKind InputKind;

typedef struct {
    char *name; /* for messages */
    const InputKind *kind;
    size_t count; /* at least 1 */
    Replica *replicas;
    bool has_columns; /* the user has chosen them */
    size_t skip;      /* tables have lost these rows already; each chain of a run has more blocks */
} Ensemble;

typedef enum {
    ACCEPT_ANY_INPUT,
    ACCEPT_FOR_BINDER, /* the same, and runs may differ in their source, which binder does not feel
                        */
    ACCEPT_RUNS,
    ACCEPT_ANY_SOURCE, /* to reweight: runs that may differ in method and in that coupling */
    ACCEPT_ANY_MU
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
struct TimeSeries;

/* All that differs between run files and tables. Each becomes a Dataset for the jackknife and
 * TimeSeries for the Gamma method, and from there on both take the same way. */
struct InputKind {
    const char *row, *chain; /* what messages call these */
    Outcome (*read)(Ensemble *ensemble, const char *const *paths, size_t count,
                    const SampleFormat *format, Accept accept);
    void (*describe)(const Ensemble *ensemble, Table *table);
    void (*fill)(struct Dataset *dataset);
    /* The catalog's values, from rows that add up to `sums` and `size`. */
    void (*evaluate)(const struct Dataset *dataset, const double *sums, double size,
                     double *values);
    /* The name of the time series of one of those values, from malloc, or NULL if it has none. */
    char *(*name_series)(const struct Dataset *dataset, size_t value);
    void (*trace)(const struct Dataset *dataset, size_t value, struct TimeSeries *series);
};

extern const InputKind from_runs, from_tables;

/* The caller frees the ensemble, after a failure too. */
Outcome ensemble_read(Ensemble *ensemble, const char *const *paths, size_t count,
                      const SampleFormat *format, Accept accept);
void ensemble_free(Ensemble *ensemble);

/* One run as an ensemble, which borrows it and is not to be freed. */
static inline Ensemble ensemble_of_run(Replica *run)
{
    return (Ensemble){.name = (char *)run->name, .kind = &from_runs, .count = 1, .replicas = run};
}

/* The first run's plan, whose physics and method are those of all, or NULL for tables. */
static inline const Plan *ensemble_plan(const Ensemble *ensemble)
{
    return ensemble->kind == &from_runs ? &ensemble->replicas->results.plan : NULL;
}

/* Notes the physics and method, then a line for each replica. */
void ensemble_describe(const Ensemble *ensemble, Table *table);
