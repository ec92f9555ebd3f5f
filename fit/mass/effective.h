/* Effective masses: the rates with which a shape passes through the slices from t on.
 *
 *     exp           the logarithm of C(t) / C(t + 1)
 *     cosh, sinh    from C(t) / C(t + 1)
 *     cosh+const    from (C(t) - C(t + 1)) / (C(t + 1) - C(t + 2)), which cancels the constant
 *     exp2+const    the logarithm of that ratio, which neglects the term from the other end
 *     damped+const  from four such differences, by Prony's method, which neglects it too */
#pragma once

#include "fit/mass/fit.h"

/* The first slice that has too few neighbours, before the middle or the end of the data. */
size_t effective_end(const Correlator *correlator, Shape shape);

/* A rate is NAN unless it exists in every sample. A second mass counts t from the far end. */
Fit effective_fit(const Correlator *correlator, Shape shape, size_t t);
