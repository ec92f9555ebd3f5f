/* The density and the charged correlator at any chemical potential that a spectrum reaches. */
#pragma once

#include "pipeline/reweight/spectrum.h"

typedef struct {
    Status status; /* of the reach and of the runs; there are values only below STATUS_UNSTABLE */
    Jackknife values; /* the nt slices, and then the density */
    Status *seen;     /* of each value: whether it rests on enough events */
} Potential;

Potential potential_create(const Spectrum *spectrum, double mu);
void potential_free(Potential *potential);
