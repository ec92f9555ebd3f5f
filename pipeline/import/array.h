/* What every reader gives: an array of numbers, with whatever labels its file has. Text is an array
 * of rows and columns, in which a cell that is no finite number is a word. */
#pragma once

#include "pipeline/base/dictionary.h"
#include "pipeline/import/samples.h"
#include "pipeline/import/samples_head.h"

/* No column. */
#define ABSENT SIZE_MAX

typedef struct {
    const char *name;  /* for messages */
    Dictionary *words; /* of all files */
    size_t rank;
    uint64_t shape[SAMPLES_MAX_RANK];
    size_t strides[SAMPLES_MAX_RANK + 1]; /* in doubles */
    bool is_complex;                      /* then a number takes two */
    double *values;

    double fill;    /* what a binary file has where nothing was written */
    bool has_holes; /* that is known to be so somewhere */

    uint32_t *lines;    /* [rows] of text, and else NULL */
    const char **names; /* [columns], of which any may be NULL; or NULL */
    bool has_header;    /* else the names come from a comment, and may be none */
    size_t tags;        /* the columns up to that of the tags, or 0 if there is none */
    char point;
    SamplesHead head;
} Array;

/* Checks the shape that a header claims, before any memory is taken for it, and sets the strides.
 * In Fortran's order the first index runs fastest. */
Outcome array_lay_out(Array *array, const SampleFormat *format, size_t item_bytes, bool is_fortran);

/* The doubles in `values`. */
size_t array_length(const Array *array);

/* Gives it two axes if it can, by adding or dropping those of length 1. */
void array_flatten(Array *array);

/* "20 x 32", for the caller to free. */
char *array_shape_text(const Array *array);
void array_free(Array *array);

/* Numbers at even distances. */
typedef struct {
    const double *values;
    size_t stride, count;
} Column;

static inline double column_at(Column column, size_t index)
{
    return column.values[index * column.stride];
}

static inline double array_cell(const Array *array, size_t row, size_t column)
{
    return array->values[row * array->strides[0] + column * array->strides[1]];
}

static inline size_t array_line(const Array *array, size_t row)
{
    return array->lines != NULL ? array->lines[row] : row + 1;
}

static inline const char *array_name(const Array *array, size_t column)
{
    return array->names != NULL ? array->names[column] : NULL;
}

/* Whether a cell can name a configuration: a finite number, or a word that stands for none. */
bool array_has_label(const Array *array, size_t row, size_t column);

/* Says why the number at that offset is not finite. The advice is added if it is plain text. */
Outcome array_refuse(const Array *array, size_t offset, const char *advice);

/* Makes `count` real numbers complex, in room for `capacity` of those. */
void numbers_widen(double **values, size_t count, size_t capacity);

/* A label is a finite number or a word, which is a NaN that holds its number in the dictionary. */
double label_of_word(Dictionary *words, const char *word);
const char *label_text(Dictionary *words, double label);

/* Words in their natural order, and then numbers. */
int label_compare(Dictionary *words, double first, double second);
bool label_equals(double first, double second);
