/* Which model a correlator's shape in time calls for. */
#pragma once

#include "fit/lsq/correlator.h"

typedef enum { SYMMETRY_UNTESTED, SYMMETRY_HOLDS, SYMMETRY_BROKEN } Symmetry;

/* Whether the slices t and extent - t are even or odd, as far as errors can tell. It holds only if
 * the opposite is broken. */
Symmetry symmetry_test(const Span *span, size_t extent, Mirror mirror);

/* The slice of a source that is not at t = 0, or else 0. */
size_t symmetry_origin(const Span *span);

typedef struct {
    bool is_found;
    bool is_mirrored; /* the slices show the symmetry itself, and not only a fit */
    Shape shape;
    size_t extent; /* 0 if the shape needs none */
    double mass;   /* roughly, or NAN */
} Suggestion;

/* By the slices' symmetry about any middle, and only that. */
Suggestion symmetry_find(const Span *span);

/* By that, or else by fits. `extent` is the user's, or 0. */
Suggestion symmetry_suggest(const Span *span, size_t extent, bool has_constant);
