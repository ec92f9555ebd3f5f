/* Whether runs saw enough of the events that each of their values rests on. */
#pragma once

#include "pipeline/data/dataset.h"

/* A value is `rare` if fewer blocks than this saw its events: its mean is then far from Gaussian,
 * and its error too small. A judgement; 12 events give a relative error of 30%. */
enum { FEWEST_SEEING_BLOCKS = 12 };

/* Marks each observable's values `ok`, `rare` or `unvisited`, by how many blocks sampled them. The
 * caller frees the array. */
Status *event_counts_judge(const Dataset *dataset);

/* Warns of unvisited slices of `radial` and of unseen monomers, and says how to reach them. */
void event_counts_warn(const Dataset *dataset);

/* Advice on a better source if `binder` lacks events, or else NULL. The caller frees it. */
char *event_counts_binder_advice(const Dataset *dataset);
