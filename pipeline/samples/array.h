/* An array of numbers from a binary file, and the table of samples that it holds. */
#pragma once

#include "pipeline/samples/samples.h"

enum { ARRAY_MAX_RANK = 32 };

typedef struct {
    size_t rank;
    uint64_t shape[ARRAY_MAX_RANK];
    size_t item_bytes; /* in the file */
    bool is_complex;
    bool is_fortran; /* the first index runs fastest */
    double *values;  /* a complex number takes two */
} Array;

/* What is wrong with the shape that a header claims, or NULL. Call it before any allocation. */
const char *array_fault(const Array *array);
Outcome array_check(const Array *array, const char *name);

/* Of an array without a fault: the doubles in `values`. */
size_t array_length(const Array *array);

/* "20 x 32" */
typedef struct {
    char text[96];
} ShapeText;

ShapeText array_shape_text(const Array *array);

Outcome array_to_samples(const Array *array, const SampleFormat *format, Samples *samples);
