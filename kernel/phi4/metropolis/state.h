/* A chain of the algorithm in the appendix of arXiv:1602.09017, in that paper's variables k, l, p
 * and q. docs/physics.md lists the misprints that are mended here. */
#pragma once

#include <stdlib.h>

#include "kernel/phi4/closed.h"
#include "kernel/phi4/flux.h"
#include "kernel/phi4/tuning.h"
#include "kernel/phi4/weights.h"

/* A site's weights with its neutral monomer pairs q summed over; summed.c defines F. */
typedef struct {
    double site_ratio;     /* weight ratio for two more line ends: R_n F(n + 1, p) / F(n, p) */
    double monomer_ratio;  /* weight ratio for one more monomer: F(n, p + 1) / F(n, p) */
    double mean, variance; /* the mean and the variance of the site's monomer pairs q */
} SummedSite;

/* The table of summed weights for one source, by n and |p|. Start from {.source = ...}. */
typedef struct {
    double source;
    int32_t rows, columns;
    SummedSite *sites;
} Summed;

/* Grows the table of summed weights until it has the entry (n, p). */
Fault summed_extend(Summed *summed, Weights *weights, int32_t n, int32_t p);

static inline const SummedSite *summed_at(const Summed *summed, int32_t n, int32_t p)
{
    return &summed->sites[(int64_t)n * summed->columns + p];
}

typedef struct {
    int32_t n; /* half of the site's line ends: those of lines, monomers, head and tail */
    int32_t p; /* net charge of the monomers */
    int32_t q; /* neutral pairs of monomers */
} Site;

typedef struct {
    int32_t k; /* net flux up the axis */
    int32_t l; /* neutral pairs of lines */
} Link;

typedef enum {
    PHASE_CLOSED,
    PHASE_PAIR,       /* a head and a tail, which measure the correlators */
    PHASE_CONDENSATE, /* a head alone, which measures the condensate */
} Phase;

/* Direction 2 axis runs up that axis, and 2 axis + 1 down it. */
static inline int32_t direction_axis(int32_t direction)
{
    return direction >> 1;
}

static inline int32_t direction_sign(int32_t direction)
{
    return 1 - 2 * (direction & 1);
}

typedef struct {
    Chain *chain;
    const Flatten *flatten;
    Rng rng;
    int32_t d;
    int32_t volume;
    int32_t extent[MODEL_MAX_DIMENSION];
    double half_kappa;
    double half_source;
    double fugacity[MODEL_MAX_DIMENSION][2]; /* e^(-2 mu) and e^(2 mu) in time; 1 in space */
    bool sum_q;
    Weights weights;
    Summed summed;

    Site *sites;
    Link *links;         /* [site][axis] */
    int32_t *neighbours; /* [site][direction] */
    int32_t monomers;
    int32_t returns; /* closed visits not yet summed, all with `counted_monomers` monomers */
    int32_t counted_monomers;
    Slicings slicings;
    FluxBins flux;
    uint32_t flux_bin; /* the bin of `flux` that the present flux falls in */

    Phase phase;
    int32_t tail; /* the site of the worm's tail, x0 in arXiv:1602.09017 */
    int32_t head;
    int32_t charge;         /* the head's charge: 1 for phi*, -1 for phi */
    int32_t opening_charge; /* the head's charge when the worm was opened */
    /* (head - tail) * opening_charge; the sign makes <phi phi*> and <phi* phi> one channel. */
    int32_t distance[MODEL_MAX_DIMENSION];
} Worm;

static inline int32_t site_monomers(Site site)
{
    return abs(site.p) + 2 * site.q;
}

/* R_n = W(2n + 2) / W(2n), the factor in a site's weight for one more line in and out. */
static inline double site_gain(const Worm *worm, int32_t n, int32_t p)
{
    return worm->sum_q ? summed_at(&worm->summed, n, abs(p))->site_ratio : worm->weights.ratio[n];
}

int32_t worm_stride(const Worm *worm, int32_t axis);
int32_t worm_coordinate(const Worm *worm, int32_t site, int32_t axis);

/* Extends the tables of site weights as far as one move can take this site. False on a fault. */
bool worm_extend_tables(Worm *worm, Site site);

/* Reloads mu and the source, since the search for either changes it during thermalisation. */
void worm_update_couplings(Worm *worm);

/* The worm's `distance` along an axis, from the tail to a head at the site `head`. */
int32_t worm_distance(const Worm *worm, int32_t head, int32_t axis);

/* The Sampler's run(): makes `steps` steps of a Worm, and adds what they measure to its sums. */
void worm_run(void *team, int32_t steps);
