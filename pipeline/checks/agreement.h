/* Warns where two estimates of one number contradict each other: those of two estimators on one
 * ensemble, or of two ensembles with the same physics, such as two algorithms. A tool adds the
 * numbers that it shows, and asks for the warnings at its end. No status changes. */
#pragma once

#include "pipeline/base/dictionary.h"
#include "pipeline/data/dataset.h"

typedef struct {
    const char *estimator; /* a name that outlasts the Agreement */
    Quantity quantity;
    bool only_if_ok; /* compare with another estimate only if both have the status ok */
} Estimate;

/* The estimates collected so far, and the contradictions among them. Initialise to all zeros. */
typedef struct {
    Dictionary texts;
    Buffer origins;     /* an Origin for each ensemble; the last is the current one */
    Buffer entries;     /* an Entry for each estimate */
    Dictionary numbers; /* maps a quantity's name to its index in `latest` */
    Buffer latest;      /* for each quantity, 1 + the index of its newest Entry */
    Dictionary topics;  /* maps what a warning is about to its index in `summaries` */
    Buffer summaries;
    bool has_one_origin; /* no further ensemble will follow, so estimates need not be stored */
} Agreement;

/* Names the ensemble that the next calls of agreement_add() refer to. */
void agreement_begin(Agreement *agreement, const Dataset *dataset);

/* Records estimates of the quantity `name`; `where` may name a slice, as in "at t = 3". Estimates
 * in one call must share their jackknife bins, which give their correlation. */
void agreement_add(Agreement *agreement, const char *name, const char *where,
                   const Estimate *estimates, size_t count);

/* Warns of the estimates that contradict each other, and frees the Agreement. */
void agreement_end(Agreement *agreement);
