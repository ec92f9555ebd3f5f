/* The condensate and the susceptibility at any source that a set of runs covers.
 *
 * Runs whose histograms overlap form a group. Each group is solved alone, so a gap between two
 * spoils nothing that either covers. docs/reweighting.md has the method. */
#pragma once

#include "pipeline/reweight/monomers.h"

/* From best to worst. The last three come with no values. */
typedef enum {
    REWEIGHT_OK,
    REWEIGHT_TOO_SHORT,
    REWEIGHT_RUNS_DISAGREE,
    REWEIGHT_TOO_FEW_MONOMERS,
    REWEIGHT_NOT_CONVERGED,
    REWEIGHT_NO_OVERLAP,
    REWEIGHT_STATUS_COUNT,
} ReweightStatus;

extern const char *const reweight_status_names[REWEIGHT_STATUS_COUNT];

typedef enum { REWEIGHT_CONDENSATE, REWEIGHT_SUSCEPTIBILITY, REWEIGHT_QUANTITIES } ReweightQuantity;

typedef struct {
    double source;
    double value[REWEIGHT_QUANTITIES]; /* or NAN */
    double error[REWEIGHT_QUANTITIES];
    ReweightStatus status;
} ReweightPoint;

/* Fills in points whose sources are set, from independent runs that differ in no physics but the
 * source. It warns about runs that cannot be trusted. */
void reweight(const MonomerRun *runs, size_t run_count, ReweightPoint *points, size_t point_count);
