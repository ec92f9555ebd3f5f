#include "fit/lsq/correlator.h"

#include <math.h>
#include <stdlib.h>

#include "pipeline/base/memory.h"

static bool has_slice(const Span *span, size_t t)
{
    return t >= span->first && t <= span_last(span);
}

static void copy_slice(const Span *span, Correlator *correlator, size_t t)
{
    const size_t image = correlator->extent - t;
    const double sign = mirror_sign(correlator->mirror);
    const bool has_own = has_slice(span, t);
    const bool has_image = sign != 0 && image != t && has_slice(span, image);
    for (size_t row = 0; row <= span->source->count; row++) {
        const double *from = jackknife_row(span->source, row) + span->offset;
        const double own = has_own ? from[t - span->first] : NAN;
        const double other = has_image ? sign * from[image - span->first] : NAN;
        jackknife_row(&correlator->slices, row)[t] = has_own && has_image ? (own + other) / 2
                                                     : has_own            ? own
                                                                          : other;
    }
    correlator->estimates[t] = jackknife_estimate(&correlator->slices, t);
    correlator->is_usable[t] = isnormal(correlator->estimates[t].error) &&
                               !(correlator->mirror == MIRROR_ODD && image == t);
    if (has_own || has_image) {
        correlator->first = t < correlator->first ? t : correlator->first;
        correlator->last = t;
    }
}

Correlator correlator_create(const Span *span, size_t extent, Mirror mirror)
{
    const bool fold = mirror_sign(mirror) != 0;
    const size_t last = fold && span_last(span) > extent / 2 ? extent / 2 : span_last(span);
    const size_t width = mirror == MIRROR_FREE ? extent : last + 1;
    Correlator correlator = {.extent = extent,
                             .mirror = mirror,
                             .is_folded = fold,
                             .first = width - 1,
                             .slices = jackknife_derive(span->source, width),
                             .estimates = memory_allocate(width, sizeof(Estimate)),
                             .is_usable = memory_allocate(width, sizeof(bool))};
    for (size_t t = 0; t < width; t++)
        copy_slice(span, &correlator, t);
    return correlator;
}

void correlator_keep_seen(Correlator *correlator, const Span *span, const Status *seen)
{
    for (size_t t = 0; t < correlator->slices.width; t++) {
        const size_t image = correlator->is_folded ? correlator->extent - t : t;
        correlator->is_usable[t] &=
            (has_slice(span, t) && seen[span->offset + t - span->first] == STATUS_OK) ||
            (has_slice(span, image) && seen[span->offset + image - span->first] == STATUS_OK);
    }
}

void correlator_free(Correlator *correlator)
{
    jackknife_free(&correlator->slices);
    jackknife_free(&correlator->background);
    free(correlator->estimates);
    free(correlator->is_usable);
}

size_t correlator_end(const Correlator *correlator)
{
    return correlator->last - (correlator->mirror == MIRROR_ODD && correlator->last > 0 &&
                               2 * correlator->last == correlator->extent);
}
