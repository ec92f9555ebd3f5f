/* Effective masses: the mass with which a shape passes through the slices from t on.
 *
 *     cosh        from C(t) / C(t + 1)
 *     cosh+const  from (C(t) - C(t + 1)) / (C(t + 1) - C(t + 2)), which cancels the constant
 *     exp2+const  the logarithm of that ratio, which neglects the term from the other end */
#pragma once

#include "fit/ansatz.h"
#include "fit/correlator.h"

typedef enum { DIRECTION_FORWARD, DIRECTION_BACKWARD } Direction;

/* The number of slices t, from 0 on, that have enough neighbours up to the middle. */
size_t effective_count(const Correlator *correlator, Shape shape);

/* Backwards, t counts from the far end. The mass is NAN unless it exists in every sample. */
Estimate effective_mass(const Correlator *correlator, Shape shape, Direction direction, size_t t);
