/* Whether runs saw enough of the events that each of their values rests on. */
#pragma once

#include "pipeline/data/dataset.h"

/* Where fewer blocks than this saw an event, a mean is far from normal and its error too small. */
enum { FEWEST_SEEING_BLOCKS = 12 };

/* From the raw sums, `ok`, `rare` or `unvisited` for each of the catalog's values. The caller frees
 * them. */
Status *event_counts_judge(const Dataset *dataset);

/* Warns of unvisited values that would be missed, and says how to reach them. */
void event_counts_warn(const Dataset *dataset);

/* Where `binder` lacks events, which source would give them, or else NULL. The caller frees it. */
char *event_counts_binder_advice(const Dataset *dataset);
