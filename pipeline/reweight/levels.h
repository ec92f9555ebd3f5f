/* The thresholds between charge sectors, and the energies that they add up to. */
#pragma once

#include "pipeline/reweight/spectrum.h"

typedef struct {
    int64_t charge;
    Estimate threshold, energy; /* NAN where the runs do not tell */
    Status status;
} Level;

/* A level for each charge that enough blocks have seen, in rising order, for the caller to free. */
Level *levels_find(const Spectrum *spectrum, size_t *count);
