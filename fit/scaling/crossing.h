/* Where the curves of two neighbouring sizes cross. */
#pragma once

#include "fit/scaling/sizes.h"

/* A SizeAnalysis, which needs no request. A parabola is fitted to the curves' difference, at the
 * four couplings around its change of sign. The error is statistical: a crossing drifts as the
 * sizes grow. */
void crossings_print(const SizeScan *scan, const void *unused, Table *table);
