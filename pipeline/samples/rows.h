/* The rows of a table, once they are read: their numbers, their order, and what kind they are. */
#pragma once

#include "pipeline/samples/samples.h"

typedef enum { COUNTS_NOT, COUNTS_UP, COUNTS_OUT_OF_ORDER } Counting;

/* Whether the first column looks like an index, in the rows from `first` on. */
Counting rows_counting(const Samples *samples, size_t first);

/* Moves the first column to the labels. */
void rows_take_labels(Samples *samples);

/* Puts the rows in the order of their labels, skips the first, and turns resampled ones into raw.
 */
Outcome rows_arrange(Samples *samples, const char *name, const SampleFormat *format);
