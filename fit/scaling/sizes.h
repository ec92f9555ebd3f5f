/* A scan in the lattice's size and in one coupling, as the points of an observable that does not
 * depend on the size at a critical point. */
#pragma once

#include "pipeline/data/input.h"
#include "pipeline/errors/jackknife.h"
#include "pipeline/errors/status.h"

enum { OPTION_BIN = RUN_OPTION_COUNT, OPTION_OBSERVABLE, SIZES_OPTION_COUNT };

/* Points are independent even if they share a seed: a chain's generator starts from its model too.
 */
typedef struct {
    double size, coupling;
    Estimate estimate; /* xi is in units of nt */
    Status status;
} SizePoint;

typedef struct {
    const char *name; /* for messages */
    const char *observable;
    const Key *size, *coupling;
    Model model; /* of the first point */
    bool nt_grows;
    size_t count;
    SizePoint *points; /* by size, and then by coupling */
} SizeScan;

/* Adds the rows of one scan to the table. `request` is the tool's own. */
typedef void SizeAnalysis(const SizeScan *scan, const void *request, Table *table);

/* Prints one table for the run files among the arguments. They make a scan for each observable,
 * and for each value of any further key in which they differ. --observable lists the observables,
 * and by default they are all that the runs have. */
Outcome sizes_analyse(const Arguments *arguments, SizeAnalysis *analysis, const void *request);

/* The index after the last point that has the size of the point `first`. */
size_t sizes_end(const SizeScan *scan, size_t first);
