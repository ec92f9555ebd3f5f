/* Effective masses: the mass with which a shape passes through the slices from t on.
 *
 *     exp         the logarithm of C(t) / C(t + 1)
 *     cosh, sinh  from C(t) / C(t + 1)
 *     cosh+const  from (C(t) - C(t + 1)) / (C(t + 1) - C(t + 2)), which cancels the constant
 *     exp2+const  the logarithm of that ratio, which neglects the term from the other end */
#pragma once

#include "fit/ansatz.h"
#include "fit/correlator.h"

typedef enum { DIRECTION_FORWARD, DIRECTION_BACKWARD } Direction;

/* The first slice that has too few neighbours, before the middle or the end of the data. */
size_t effective_end(const Correlator *correlator, Shape shape);

/* Backwards, for MIRROR_FREE, t counts from the far end. The mass is NAN unless it exists in every
 * sample. */
Estimate effective_mass(const Correlator *correlator, Shape shape, Direction direction, size_t t);
