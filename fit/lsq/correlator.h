/* A correlator with the jackknife samples of its slices. */
#pragma once

#include <stdbool.h>

#include "fit/lsq/ansatz.h"
#include "pipeline/errors/jackknife.h"
#include "pipeline/errors/status.h"

/* The slices that the data have: `length` of them from t = `first` on, in the columns from `offset`
 * on. */
typedef struct {
    const Jackknife *source;
    size_t offset, first, length;
} Span;

static inline size_t span_last(const Span *span)
{
    return span->first + span->length - 1;
}

typedef struct {
    size_t extent;
    Mirror mirror;
    bool is_folded; /* t and extent - t are averaged, with the mirror's sign, up to extent / 2 */
    size_t first, last;  /* the columns that have data; the others hold NAN */
    Jackknife slices;    /* one column for each t */
    Estimate *estimates; /* [slices.width] */
    bool *is_usable;     /* [slices.width]; a slice with no error has no weight in a fit */

    Status status;    /* of the data, which every fit inherits */
    double splitting; /* if not 0, a state this much heavier than the lightest is as strong */
    /* The true constant in each sample, where it is known and no order can add to it. Else empty.
     */
    Jackknife background;
} Correlator;

/* The slices must be within the extent, where a last one at t = extent stands for t = 0. */
Correlator correlator_create(const Span *span, size_t extent, Mirror mirror);
void correlator_free(Correlator *correlator);

/* Leaves usable only the slices that rest on a column of the span's source whose status is ok. */
void correlator_keep_seen(Correlator *correlator, const Span *span, const Status *seen);

/* The last slice that tells of a mass. An odd correlator is 0 in the middle, whatever that is. */
size_t correlator_end(const Correlator *correlator);
