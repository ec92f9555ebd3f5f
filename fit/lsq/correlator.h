/* A correlator as the fits see it: one measured number for each time slice. */
#pragma once

#include "fit/lsq/ansatz.h"
#include "pipeline/errors/quantity.h"

/* The slices that the data have: `length` of them, from t = `first` on. All share their bins. */
typedef struct {
    const Quantity *slices;
    size_t first, length;
} Span;

static inline size_t span_last(const Span *span)
{
    return span->first + span->length - 1;
}

static inline const Quantity *span_at(const Span *span, size_t t)
{
    return &span->slices[t - span->first];
}

typedef struct {
    size_t extent;
    Mirror mirror;
    bool is_folded; /* t and extent - t are averaged, with the mirror's sign, up to extent / 2 */
    size_t first, last; /* the range of t that has data; other slices are NAN */
    Quantities slices;  /* one for each t from 0 on */
    bool *is_usable;    /* for each slice, whether it has an error that a fit can weigh it by */

    Status status;         /* the data's status, which every slice has and every fit inherits */
    double splitting;      /* if not 0, a state this much heavier than the lightest is as strong */
    Quantities background; /* the true constant where theory knows it, or else empty */
} Correlator;

/* The span must lie within the extent, except that a slice at t = extent stands for t = 0. */
Correlator correlator_create(const Span *span, size_t extent, Mirror mirror);
void correlator_free(Correlator *correlator);

/* Makes the status of the correlator and of its slices graver, if `status` is. */
void correlator_mark(Correlator *correlator, Status status);

/* Makes slices unusable that rest on too few events. `events` has a status for each of the span's.
 */
void correlator_keep_seen(Correlator *correlator, const Span *span, const Status *events);

/* The last slice that tells of a mass. An odd correlator is 0 in the middle, whatever its mass. */
size_t correlator_end(const Correlator *correlator);
