/* The weight of each flux and each charge at mu = 0, from runs without a source at any mu.
 *
 * Runs that overlap in the flux form a band, whose weights have one unknown factor in common. All
 * bands share their jackknife samples. docs/reweighting.md has the method. */
#pragma once

#include <math.h>

#include "pipeline/data/ensemble.h"
#include "pipeline/errors/jackknife.h"
#include "pipeline/errors/status.h"

/* The last flux that enough blocks have seen, and one between it and the nearest run's mean. */
typedef struct {
    int64_t flux, inner;
    double mu; /* of that run */
} Edge;

/* It has a column for each of `fluxes` open ones, and then for each of `charges` closed ones. */
typedef struct {
    int64_t first_flux, first_charge, nt;
    size_t fluxes, charges;
    Edge low, high;
    double *log_weights; /* -INFINITY where nothing was seen */
    double *ratios;   /* [columns][samples]: the weight in each sample, over that from all data */
    bool *is_firm;    /* enough blocks have seen it */
    Status *statuses; /* the worst of the runs that it rests on */
} Band;

typedef struct {
    Model model;
    Jackknife shape; /* for jackknife_derive() */
    size_t count;
    Band *bands; /* by rising mu */
} Spectrum;

/* The caller frees it, after a failure too. It warns of runs that cannot be trusted. */
Outcome spectrum_create(const Ensemble *ensemble, Spectrum *spectrum);
void spectrum_free(Spectrum *spectrum);

static inline int64_t band_flux(const Band *band, size_t column)
{
    return column < band->fluxes
               ? band->first_flux + (int64_t)column
               : (band->first_charge + (int64_t)(column - band->fluxes)) * band->nt;
}

/* In a sample, or with sample = samples from all data. */
static inline double band_log_weight(const Band *band, size_t column, size_t sample, size_t samples)
{
    return band->log_weights[column] +
           (sample < samples ? log(band->ratios[column * samples + sample]) : 0);
}

/* levels.c: adds a row for each charge that enough blocks have seen, with its threshold and energy,
 * and warns of what is missing. With `as_samples` it prints their jackknife samples instead. */
Outcome levels_print(const Ensemble *ensemble, const Spectrum *spectrum, bool as_samples,
                     Table *table);

/* straighten.c: makes each sector's correlator one exponential, but for `margin` slices at either
 * end. Where the data bend away from that, the status is STATUS_POOR_FIT and it returns false. */
bool straighten(Spectrum *spectrum, int64_t margin);

/* mu.c: the density and the charged correlator at any chemical potential that a spectrum reaches.
 */
typedef struct {
    Status status;    /* of the reach and of the runs; at GRAVITY_NO_NUMBER the rest is empty */
    Jackknife values; /* the nt slices, and then the density */
    Status *seen;     /* of each value: whether it rests on enough events */
} MuPoint;

MuPoint mu_point_create(const Spectrum *spectrum, double mu);
void mu_point_free(MuPoint *point);
