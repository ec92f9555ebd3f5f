/* A scan in the lattice's size and in one coupling, as the points of an observable that does not
 * depend on the size at a critical point. */
#pragma once

#include "pipeline/data/input.h"
#include "pipeline/errors/check.h"
#include "pipeline/errors/quantity.h"

enum { OPTION_BIN = RUN_OPTION_COUNT, OPTION_OBSERVABLE, SIZES_OPTION_COUNT };

/* An observable at one size and coupling. Points are independent even if they share a seed, since
 * the model's parameters enter the generator's seed too. */
typedef struct {
    double size, coupling;
    Quantity measured;  /* the observable; xi is in units of nt */
    Quantities samples; /* owns the samples of `measured` */
} SizePoint;

typedef struct {
    const char *name; /* the observable and the scan's fixed settings, for messages */
    const char *observable;
    const Key *size, *coupling;
    Model model; /* the first point's model */
    bool nt_grows;
    size_t count;
    SizePoint *points; /* the `count` points, sorted by size and then by coupling */
} SizeScan;

/* A tool's analysis of one scan, which adds rows to `table`. `request` holds its options. */
typedef void SizeAnalysis(const SizeScan *scan, const void *request, Table *table);

/* Runs `analysis` on the run files in `arguments`, and prints one table. Each observable is
 * analysed separately, as are runs that differ in more than size and coupling. --observable chooses
 * the observables; the default is all. */
Outcome sizes_analyse(const Arguments *arguments, SizeAnalysis *analysis, const void *request);

/* The index after the last point that has the size of the point `first`. */
size_t sizes_end(const SizeScan *scan, size_t first);

/* Lists the points left out of the fit for a bad status, in a warning and in a `#` line. */
void sizes_report_left_out(const SizeScan *scan, Table *table);

/* crossing.c: a SizeAnalysis that prints where the curves of each two neighbouring sizes cross. The
 * errors are statistical only: a crossing drifts as the sizes grow. */
SizeAnalysis crossings_print;

enum { CRITICAL_COUPLING, CRITICAL_NU, CRITICAL_VALUE, CRITICAL_RESULTS };

typedef struct {
    Quantity results[CRITICAL_RESULTS]; /* critical coupling, nu, and the observable there */
    double chi2, dof;
    Status status;
} Critical;

/* Fits the critical point, marks the points used in `is_fitted`, and warns if the status is not ok.
 * `omega` is the correction-to-scaling exponent; if it is 0, fits with several values are averaged,
 * and their spread is the systematic error. */
Critical critical_fit(const SizeScan *scan, double omega, bool *is_fitted);
