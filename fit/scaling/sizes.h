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
    const char *name; /* the observable and the keys of this scan, for messages */
    const char *observable;
    const Key *size, *coupling;
    Model model; /* the first point's model */
    bool nt_grows;
    size_t count;
    SizePoint *points; /* the `count` points, sorted by size and then by coupling */
} SizeScan;

/* Adds the rows of one scan to the table. `request` is the tool's own. */
typedef void SizeAnalysis(const SizeScan *scan, const void *request, Table *table);

/* Prints one table for the run files among the arguments. They make a scan for each observable,
 * and for each value of any further key in which they differ. --observable lists the observables,
 * and by default they are all that the runs have. */
Outcome sizes_analyse(const Arguments *arguments, SizeAnalysis *analysis, const void *request);

/* The index after the last point that has the size of the point `first`. */
size_t sizes_end(const SizeScan *scan, size_t first);

/* Names the points that are not ok, and so are not fitted: in a warning and in the table's head. */
void sizes_report_left_out(const SizeScan *scan, Table *table);

/* crossing.c: a SizeAnalysis that prints where the curves of each two neighbouring sizes cross. The
 * errors are statistical only: a crossing drifts as the sizes grow. */
SizeAnalysis crossings_print;

enum { CRITICAL_COUPLING, CRITICAL_NU, CRITICAL_VALUE, CRITICAL_RESULTS };

typedef struct {
    Quantity results[CRITICAL_RESULTS]; /* g_c, nu and the value there; without samples */
    double chi2, dof;
    Status status;
} Critical;

/* critical.c: fits the critical point. It marks in `is_fitted` the points that it uses, and warns
 * if the status is not ok. With omega = 0 it averages over that exponent, and the spread of that
 * average is the systematic error. */
Critical critical_fit(const SizeScan *scan, double omega, bool *is_fitted);
