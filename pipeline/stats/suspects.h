/* What is often wrong with users' tables, and would give a wrong number with a small error. */
#pragma once

#include "pipeline/stats/ensemble.h"

/* Refuses rows that occur twice, in one table or in two, as after a restart. */
Outcome suspects_check_repeats(const Ensemble *ensemble);

/* Whether the first row is the mean of the others, as it is above jackknife or bootstrap samples.
 */
bool suspects_resampled(const Samples *table);

/* A row of an ensemble, or with a NULL table none. */
typedef struct {
    const Replica *table;
    size_t row;
} Suspect;

/* A row in which the column is far beyond all but a few others. */
Suspect suspects_outlier(const Ensemble *ensemble, size_t column);

/* A table in which the column never moves, while it often does in another. */
const Replica *suspects_frozen(const Ensemble *ensemble, size_t column);
