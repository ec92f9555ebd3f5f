/* The rows of a table with a column of time slices, in any order, grouped into whole correlators.
 */
#pragma once

#include "pipeline/import/guess.h"

/* All zeros is empty. */
typedef struct {
    size_t count;
    size_t first_slice, slices;
    uint32_t *rows; /* [count][slices] */
} Groups;

/* Refuses a correlator that lacks a slice or has one twice. The caller frees the rows. */
Outcome groups_find(const Array *array, const SampleFormat *format, const Columns *columns,
                    Groups *groups);
