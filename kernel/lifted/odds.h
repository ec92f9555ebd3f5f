/* The chances of a step, as integers out of 2^31, so that every code path decides alike. */
#ifndef KERNEL_LIFTED_ODDS_H
#define KERNEL_LIFTED_ODDS_H

#include <math.h>
#include <stdint.h>

/* How the head came to where it is. */
typedef enum { MODE_SHRINK, MODE_GROW, MODE_COUNT } Mode;

static const double CERTAIN = 0x1p31;

static inline uint32_t odds_of(double part, double whole)
{
    return part >= whole ? (uint32_t)CERTAIN : (uint32_t)(part / whole * CERTAIN + 0.5);
}

typedef struct {
    uint32_t grow[MODE_COUNT]; /* the chance that the next move grows */
    double weight;             /* of the visit, in every measurement */
} Turn;

/* K is the weight of growing and E that of shrinking. A mode goes on with probability min(1, its
 * own weight / the other), which makes the chain visit a state in proportion to K + E. */
static inline Turn turn_make(double k, double e)
{
    return (Turn){
        .grow = {[MODE_GROW] = odds_of(k, e), [MODE_SHRINK] = (uint32_t)CERTAIN - odds_of(e, k)},
        .weight = 1 / (k + e),
    };
}

/* The kinds of new line. A chance below `monomer` lays one, else below `forward` a line forward in
 * time, else below `backward` one backward, else one in space. */
typedef struct {
    double k;
    uint32_t monomer;
    uint32_t forward;
    uint32_t backward;
    /* A worm is about V steps long, so a rounding of the tiny chance that ends it would add up.
     * This is the part of the chance `monomer` itself that still lays one. */
    double monomer_rest;
} Fork;

static inline Fork fork_make(double monomer, double forward, double backward, double space)
{
    const double k = monomer + forward + backward + space;
    const double exact = k > 0 ? monomer / k * CERTAIN : 0;
    return (Fork){k, (uint32_t)exact, odds_of(monomer + forward, k),
                  odds_of(monomer + forward + backward, k), exact - floor(exact)};
}

/* One of `count` directions in space, for integers and vectors alike. Multiplying by 2^32 over the
 * golden ratio spreads whatever range of draws is left evenly over them. */
#define FORK_IN_SPACE(draw, count) (((draw)*UINT32_C(0x9e3779b9) >> 3) * (count) >> 29)

#endif
