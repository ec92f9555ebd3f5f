/* A correlator on a periodic axis, with the jackknife samples of its slices. */
#pragma once

#include <stdbool.h>

#include "pipeline/stats/jackknife.h"
#include "pipeline/stats/status.h"

typedef struct {
    size_t extent;
    bool is_folded;      /* to the means of t and extent - t, for t = 0 to extent / 2 */
    Jackknife slices;    /* one column for each t */
    Estimate *estimates; /* [slices.width] */
    bool *is_usable;     /* [slices.width]; a slice with no error has no weight in a fit */

    Status status;    /* of the data, which every fit inherits */
    double splitting; /* if not 0, a state this much heavier than the lightest is as strong */
    /* The true constant in each sample, where it is known and no order can add to it. Else empty.
     */
    Jackknife background;
} Correlator;

/* Takes `length` columns from `offset` on: all `extent` slices, or the extent / 2 + 1 of a
 * correlator that is folded already, for which `fold` must be true. */
Correlator correlator_create(const Jackknife *source, size_t offset, size_t length, size_t extent,
                             bool fold);
void correlator_free(Correlator *correlator);

/* The column that holds any slice from 0 to extent - 1. */
size_t correlator_column(const Correlator *correlator, size_t t);

/* Whether the slices t and extent - t of an unfolded correlator agree, as far as
 * errors can tell. */
bool correlator_is_even(const Jackknife *source, size_t offset, size_t extent);
