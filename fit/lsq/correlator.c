#include "fit/lsq/correlator.h"

#include <math.h>
#include <stdlib.h>

#include "pipeline/base/memory.h"

static bool has_slice(const Span *span, size_t t)
{
    return t >= span->first && t <= span_last(span);
}

typedef struct {
    const Span *span;
    size_t extent, count;
    double sign; /* C(extent - t) = sign C(t); 0 if the two are not averaged */
} Folding;

static bool has_image(const Folding *fold, size_t t)
{
    return fold->sign != 0 && 2 * t != fold->extent && has_slice(fold->span, fold->extent - t);
}

static void fold_sample(void *context, Sample sample, double *values)
{
    const Folding *fold = context;
    for (size_t t = 0; t < fold->count; t++) {
        if (has_slice(fold->span, t))
            values[t] = quantity_at(span_at(fold->span, t), sample);
        if (!has_image(fold, t))
            continue;
        const double image =
            fold->sign * quantity_at(span_at(fold->span, fold->extent - t), sample);
        values[t] = has_slice(fold->span, t) ? (values[t] + image) / 2 : image;
    }
}

Correlator correlator_create(const Span *span, size_t extent, Mirror mirror)
{
    const bool is_folded = mirror_sign(mirror) != 0;
    const size_t last = is_folded && span_last(span) > extent / 2 ? extent / 2 : span_last(span);
    Folding fold = {span, extent, mirror == MIRROR_FREE ? extent : last + 1, mirror_sign(mirror)};
    Correlator correlator = {
        extent,
        mirror,
        is_folded,
        .first = fold.count - 1,
        .slices = quantities_sample(&span->slices->binning, fold.count, fold_sample, &fold),
        .is_usable = memory_allocate(fold.count, sizeof(bool))};
    for (size_t t = 0; t < fold.count; t++) {
        correlator.is_usable[t] = isnormal(correlator.slices.items[t].error) &&
                                  !(mirror == MIRROR_ODD && 2 * t == extent);
        if (has_slice(span, t) || has_image(&fold, t)) {
            correlator.first = t < correlator.first ? t : correlator.first;
            correlator.last = t;
        }
    }
    return correlator;
}

void correlator_mark(Correlator *correlator, Status status)
{
    correlator->status = status_worse(correlator->status, status);
    for (size_t t = 0; t < correlator->slices.count; t++)
        quantity_mark(&correlator->slices.items[t], status);
}

void correlator_keep_seen(Correlator *correlator, const Span *span, const Status *events)
{
    for (size_t t = 0; t < correlator->slices.count; t++) {
        const size_t image = correlator->is_folded ? correlator->extent - t : t;
        correlator->is_usable[t] &=
            (has_slice(span, t) && !status_lacks_events(events[t - span->first])) ||
            (has_slice(span, image) && !status_lacks_events(events[image - span->first]));
    }
}

void correlator_free(Correlator *correlator)
{
    quantities_free(&correlator->slices);
    quantities_free(&correlator->background);
    free(correlator->is_usable);
}

size_t correlator_end(const Correlator *correlator)
{
    return correlator->last - (correlator->mirror == MIRROR_ODD && correlator->last > 0 &&
                               2 * correlator->last == correlator->extent);
}
