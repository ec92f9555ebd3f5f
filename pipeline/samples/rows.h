/* The rows of a table, once they are read: their order, and what kind they are. */
#pragma once

#include "pipeline/samples/samples.h"

/* Columns, of which the first counts from 1. */
typedef struct {
    size_t first, step, count;
} Selection;

/* What --columns asks for among `width` columns, or else all from the selection's `first` on. */
Outcome rows_select_columns(const SampleFormat *format, size_t width, const char *place,
                            Selection *selection);

/* The order of the values, for the caller to free, and how many equal the one before them. */
size_t *rows_order(const double *values, size_t stride, size_t count, size_t *ties);

/* Moves the first column to the labels. */
void rows_take_labels(Samples *samples);

/* Makes a sample of each column. Labels are the time slices. */
Outcome rows_transpose(Samples *samples);

/* Puts the rows in the order of their labels, skips the first, and turns resampled ones into raw.
 */
Outcome rows_arrange(Samples *samples, const SampleFormat *format);
