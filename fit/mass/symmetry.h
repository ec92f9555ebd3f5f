/* Which model a correlator's shape in time calls for. */
#pragma once

#include "fit/lsq/correlator.h"

typedef enum { SYMMETRY_UNTESTED, SYMMETRY_HOLDS, SYMMETRY_BROKEN } Symmetry;

/* Tests C(extent - t) = +-C(t) within errors, with the sign of `mirror`. The result is
 * SYMMETRY_HOLDS only if the data also rule out the opposite sign. */
Symmetry symmetry_test(const Span *span, size_t extent, Mirror mirror);

/* The time slice of the source, judged by the correlator's peak; 0 unless clearly elsewhere. */
size_t symmetry_origin(const Span *span);

typedef struct {
    bool is_found;
    bool is_mirrored; /* true if found from the slices' symmetry, false if only from fits */
    Shape shape;
    size_t extent; /* the suggested nt; 0 if the shape needs none */
    double mass;   /* a rough mass from a fit of that shape, or NAN */
} Suggestion;

/* Suggests cosh or sinh, and an extent, if the slices are even or odd about some middle. */
Suggestion symmetry_find(const Span *span);

/* Suggests a model and an extent from the slices' symmetry, or else from trial fits. `extent` is
 * the user's, or 0. */
Suggestion symmetry_suggest(const Span *span, size_t extent, bool has_constant);
