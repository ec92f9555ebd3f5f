/* The weight of each flux and each charge at mu = 0, from runs without a source at any mu.
 *
 * Runs that overlap in the flux form a band, whose weights have one unknown factor in common. All
 * bands share their jackknife samples. docs/reweighting.md has the method. */
#pragma once

#include "pipeline/data/ensemble.h"
#include "pipeline/errors/quantity.h"

/* One end of the range of fluxes that a set of overlapping runs covers: the outermost flux that
 * enough blocks have seen, and the `inner` flux halfway from there to that run's mean. */
typedef struct {
    int64_t flux, inner;
    double mu; /* the runs' lowest mu at the low end, their highest at the high end */
} Edge;

/* The weights at mu = 0 from one set of runs that overlap in the flux. Its arrays have a column for
 * each flux of open configurations, and then one for each charge of closed ones. */
typedef struct {
    int64_t first_flux, first_charge, nt;
    size_t fluxes, charges;
    Edge low, high;
    double *log_weights; /* ln of each flux's or charge's weight; -INFINITY if never seen */
    double *ratios;   /* [columns][samples]: the weight in each sample, over that from all data */
    bool *is_firm;    /* for each flux or charge, whether enough blocks have seen it */
    Status *statuses; /* for each flux or charge, the worst status of the runs behind it */
} Band;

typedef struct {
    Model model;
    Binning binning; /* jackknife sample i leaves out the i-th bin of every run */
    size_t count;
    Band *bands; /* the `count` sets of overlapping runs, by rising mu */
} Spectrum;

/* Joins the runs, and warns of those that cannot be trusted. The caller frees the spectrum, after a
 * failure too. */
Outcome spectrum_create(const Ensemble *ensemble, Spectrum *spectrum);
void spectrum_free(Spectrum *spectrum);

static inline int64_t band_flux(const Band *band, size_t column)
{
    return column < band->fluxes
               ? band->first_flux + (int64_t)column
               : (band->first_charge + (int64_t)(column - band->fluxes)) * band->nt;
}

static inline double band_log_weight(const Band *band, size_t column, Sample sample)
{
    const Jackknife *bins = sample.jackknife;
    return band->log_weights[column] +
           (bins != NULL ? log(band->ratios[column * bins->count + sample.bin]) : 0);
}

/* levels.c: adds a row for each charge that enough blocks have seen, with its threshold and energy,
 * and warns of what is missing. With `as_samples` it prints their jackknife samples instead. */
Outcome levels_print(const Ensemble *ensemble, const Spectrum *spectrum, bool as_samples,
                     Table *table);

/* Whether nt is so short that thermally excited states bias the ground-state `energy`. Their
 * relative Boltzmann weight is exp(-2 mass nt) for a particle-antiparticle pair, exp(-mass nt) for
 * each of the N - 2 neutral particles of O(N), and `others` for all further states together. */
bool levels_is_thermal(const Model *model, double mass, double others, Quantity energy);

/* straighten.c: makes each charge sector's correlator one exponential, but for `margin` slices at
 * either end. Where the data bend away from that, it sets STATUS_POOR_FIT and returns false. */
bool straighten(Spectrum *spectrum, int64_t margin);

/* mu.c: the density and the charged correlator at any chemical potential that a spectrum reaches.
 */
typedef struct {
    Status status;     /* whether the runs reach this mu, and whether they can be trusted */
    Quantities values; /* the nt slices, and then the density */
    Status *events;    /* whether each value rests on enough events; NULL if mu is out of reach */
} MuPoint;

MuPoint mu_point_create(const Spectrum *spectrum, double mu);
void mu_point_free(MuPoint *point);
