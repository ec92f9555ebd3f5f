/* Hashes of the results of a few tiny runs, which change when an algorithm's numbers do. Each part
 * of a run file has its own, so that a new measurement leaves those of older files as they are. */
#pragma once

#include "kernel/run/simulation.h"

/* The sums that every file has are one part. The next five are all the results of runs with one
 * of the later keys. Each later sum is another, after these. */
enum {
    PART_SUMS,
    PART_MONOMERS,
    PART_SERIES,
    PART_COMPONENTS,
    PART_MOMENTA,
    PART_CHARGE,
    PART_DENSE,
    PART_PULL,
    PART_FIRST_LATER
};
enum { PART_COUNT = PART_FIRST_LATER + SUM_COUNT - SUM_FIRST_LATER };

typedef struct {
    uint64_t hashes[PART_COUNT]; /* 0 for a part that a file lacks, or has no hash of */
} Fingerprint;

Fault fingerprint_find(Algorithm algorithm, Fingerprint *fingerprint);
const char *fingerprint_name(int32_t part);
bool fingerprint_held(const Plan *plan, int32_t part);
