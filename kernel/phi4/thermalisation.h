/* How chains reach equilibrium: where they start, and how long mean-field theory says they take.
 *
 * A step adds or erases one line, so the number of lines is slow wherever it is large or varies
 * widely: with a strong source, or in a nearly free field near or past its transition. */
#pragma once

#include <stdlib.h>

#include "kernel/model/plan.h"
#include "kernel/phi4/field.h"

/* The plan's model, or for a `charge` that at the mu where a uniform field would hold it. */
Model start_model(const Plan *plan);

/* The autocorrelation time of the number of lines, in sweeps. It errs on the long side. */
double thermalisation_tau(const Plan *plan);

/* The sweeps after which a chain has forgotten its start. */
double thermalisation_sweeps(const Plan *plan);

/* Settles `field` and `thermalize`, where they are automatic. */
void thermalisation_choose(Plan *plan);

/* One colour's part of the first configuration. Its lines along a link come in opposite pairs, as
 * do its monomers. */
typedef struct {
    int64_t windings; /* straight lines around time, in all */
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

/* Whole numbers, one for each site, that have this mean. */
static inline int32_t start_share(double mean, int32_t site)
{
    return (int32_t)((int64_t)(mean * (site + 1)) - (int64_t)(mean * site));
}

/* The lifted worm's rates to lay and to erase a monomer into the ghost are both divided by this. It
 * leaves the weights alone, and makes growing and shrinking equally likely in a strong field. */
static inline double monomer_slowdown(const Plan *plan)
{
    return plan->field > 1 ? plan->field : 1;
}
