/* A correlator as the fits see it: one measured number for each time slice. */
#pragma once

#include "fit/lsq/ansatz.h"
#include "pipeline/errors/quantity.h"

/* A correlator's measured time slices: `length` of them from t = `first`, binned alike. */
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
    bool is_folded;     /* C(t) is averaged with +-C(extent - t), and kept up to extent / 2 */
    size_t first, last; /* the range of t that has data; other slices are NAN */
    Quantities slices;  /* C(t) for each t from 0 on */
    bool *is_usable;    /* for each slice, whether it has an error that a fit can weigh it by */

    Status status;         /* the data's status, which every slice has and every fit inherits */
    double splitting;      /* the mass gap to a second state of equal amplitude; 0 if none */
    Quantities background; /* the true constant where theory knows it, or else empty */
} Correlator;

/* Makes a correlator from measured slices, averaging C(t) with +-C(extent - t) if `mirror` is even
 * or odd. Slices must have t < extent, except that one at t = extent stands for t = 0. */
Correlator correlator_create(const Span *span, size_t extent, Mirror mirror);
void correlator_free(Correlator *correlator);

/* Raises the status of the correlator and of its slices to `status`, if that is graver. */
void correlator_mark(Correlator *correlator, Status status);

/* Excludes rarely sampled slices from fits. `events` has a status for each slice of `span`. */
void correlator_keep_seen(Correlator *correlator, const Span *span, const Status *events);

/* The last slice that depends on the mass. An odd correlator's middle slice is always 0. */
size_t correlator_end(const Correlator *correlator);
