/* The condensate and the susceptibility at any source that a set of runs covers.
 *
 * Runs whose histograms overlap form a group. Each group is solved alone, so a gap between two
 * spoils nothing that either covers. docs/reweighting.md has the method. */
#pragma once

#include "pipeline/reweight/counts.h"

typedef enum { REWEIGHT_CONDENSATE, REWEIGHT_SUSCEPTIBILITY, REWEIGHT_QUANTITIES } ReweightQuantity;

typedef struct {
    double source;
    double value[REWEIGHT_QUANTITIES]; /* or NAN */
    double error[REWEIGHT_QUANTITIES];
    Status status;
} ReweightPoint;

/* Fills in points whose sources are set, from independent runs that differ in no physics but the
 * source. It warns about runs that cannot be trusted. */
void reweight(const Counts *runs, size_t run_count, ReweightPoint *points, size_t point_count);
