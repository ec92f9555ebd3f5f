/* Warns where two estimates of one number contradict each other: those of two estimators on one
 * ensemble, or of two ensembles with the same physics, such as two algorithms. A tool adds the
 * numbers that it shows, and asks for the warnings at its end. No status changes. */
#pragma once

#include "pipeline/base/dictionary.h"
#include "pipeline/data/dataset.h"

typedef struct {
    const char *estimator; /* a name that outlasts the Agreement */
    Quantity quantity;
    bool only_if_ok; /* if either is not ok, this estimate and another may rightly differ */
} Estimate;

/* What has been added, and the contradictions in it. It starts as all zeros. */
typedef struct {
    Dictionary texts;
    Buffer origins;     /* the ensembles, of which the last is being added */
    Buffer entries;     /* the estimates */
    Dictionary numbers; /* gives each measured number its index in `latest` */
    Buffer latest;      /* for each number, the index + 1 of its last entry */
    Dictionary topics;  /* gives each warning its index in `summaries` */
    Buffer summaries;
} Agreement;

/* Starts the estimates of an ensemble of runs. */
void agreement_begin(Agreement *agreement, const Dataset *dataset);

/* Adds estimates of the number `name`, or of that number `where`, as in "at t = 3". Estimates that
 * are added together must share their bins, and their correlation is then taken into account. */
void agreement_add(Agreement *agreement, const char *name, const char *where,
                   const Estimate *estimates, size_t count);

/* Gives the warnings, and frees the Agreement. */
void agreement_end(Agreement *agreement);
