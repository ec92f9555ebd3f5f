/* How chains reach equilibrium: where they start, and how long mean-field theory says they take.
 *
 * A step adds or erases one line, so the number of lines is slow wherever it is large or varies
 * widely: with a strong source, or in a nearly free field near or past its transition. */
#pragma once

#include <stdlib.h>

#include "kernel/model/plan.h"
#include "kernel/phi4/field.h"

/* The run's couplings; with `charge = Q`, at the mu where a uniform field has charge Q + 1/2. */
Model start_model(const Plan *plan);

/* The autocorrelation time of the number of lines in sweeps, as mean-field theory estimates it. */
double thermalisation_tau(const Plan *plan);

/* The sweeps after which a chain has forgotten its start. */
double thermalisation_sweeps(const Plan *plan);

/* Gives values to `field` and `thermalize`, where they are `auto`. */
void thermalisation_choose(Plan *plan);

/* One component's lines in the first configuration: mean numbers of opposite pairs of lines on a
 * link, and of pairs of monomers on a site. */
typedef struct {
    int64_t windings; /* net number of straight lines around time, on the whole lattice */
    double pairs[MODEL_MAX_DIMENSION];
    double monomers;
} StartLines;

StartLines start_lines(const Plan *plan, Role role);

/* The windings at the site `index`, when they are dealt out evenly over the sites of a slice. */
static inline int32_t start_windings(const StartLines *start, const Model *model, int32_t index)
{
    const int32_t slice = model_slice_volume(model);
    return (int32_t)((llabs(start->windings) + slice - 1 - index % slice) / slice);
}

/* An integer for each site, such that the average over the sites is `mean`. */
static inline int32_t start_share(double mean, int32_t site)
{
    return (int32_t)((int64_t)(mean * (site + 1)) - (int64_t)(mean * site));
}

/* The divisor of the lifted worm's rates to close a worm by adding a monomer, and to open one by
 * erasing it. It keeps the weights, and balances growing and shrinking in a strong field. */
static inline double monomer_slowdown(const Plan *plan)
{
    return plan->field > 1 ? plan->field : 1;
}
