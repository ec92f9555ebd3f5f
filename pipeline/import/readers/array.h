/* An array of numbers with its labels, as the reader of every file format returns it. A text table
 * is an array of rows and columns, whose cells may also hold words: see label_of_word(). */
#pragma once

#include <math.h>

#include "pipeline/base/dictionary.h"
#include "pipeline/base/outcome.h"
#include "pipeline/errors/status.h"
#include "pipeline/import/readers/sample_format.h"

/* The index of a column that a table does not have. */
#define ABSENT SIZE_MAX

/* The status and the systematic error of one column. */
typedef struct {
    Status status;
    double systematic;
} ColumnNote;

/* Combines two columns' statuses and systematic errors, by taking the worse of each. */
static inline ColumnNote note_worse(ColumnNote first, ColumnNote second)
{
    return (ColumnNote){status_worse(first.status, second.status),
                        fmax(first.systematic, second.systematic)};
}

/* What the # lines of --show samples say about a table. Other tables leave this struct zero. */
typedef struct {
    bool is_jackknife; /* the # lines say that the rows are jackknife samples */
    Dictionary names;  /* the columns for which the # lines state a status */
    ColumnNote *notes; /* [names.count]: each such column's status and systematic error */
    Status gravest;    /* the worst status of any column */
} SamplesHead;

typedef struct {
    const char *name;  /* the file's name, for messages */
    Dictionary *words; /* holds the strings of all files that are read together */
    size_t rank;
    uint64_t shape[SAMPLES_MAX_RANK];
    size_t strides[SAMPLES_MAX_RANK + 1]; /* distance in doubles between indices on each axis */
    bool is_complex;                      /* each number takes two doubles */
    double *values;

    double fill;    /* the value that a binary file returns where nothing was written */
    bool has_holes; /* HDF5 reports that part of the dataset was never written */

    uint32_t *lines;    /* the line number of each row of a text table; NULL for a binary file */
    const char **names; /* the columns' names; the list, or any one name, may be NULL */
    bool has_header;    /* the names come from a header line, and not from a comment */
    size_t tag_column;  /* the column, from 1, of the word that starts each row; 0 if none */
    char point;         /* the decimal mark */
    SamplesHead head;
} Array;

/* Checks the shape that a file's header claims, before any memory is taken, and sets the strides.
 * In Fortran's order the first index runs fastest. */
Outcome array_lay_out(Array *array, const SampleFormat *format, size_t item_bytes, bool is_fortran);

/* The number of doubles in the array's values. */
size_t array_length(const Array *array);

/* Gives the array two axes if possible, by adding or dropping axes of length 1. */
void array_flatten(Array *array);

/* The array's shape as text, such as "20 x 32", for the caller to free. */
char *array_shape_text(const Array *array);
void array_free(Array *array);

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

/* Whether a cell can name a configuration: a finite number or a word, but not nan, NA or 0.5x. */
bool array_has_label(const Array *array, size_t row, size_t column);

/* Reports why values[offset] is no finite number. The advice is added if the cell holds a word. */
Outcome array_refuse(const Array *array, size_t offset, const char *advice);

/* Turns `count` real numbers into complex ones, and makes room for `capacity` complex numbers. */
void numbers_widen(double **values, size_t count, size_t capacity);

/* Makes room for one more item in a list of `count`, by doubling its memory whenever it is full. */
static inline void *list_grow(void *items, size_t count, size_t size)
{
    return (count & (count + 1)) == 0 ? memory_resize(items, 2 * count + 1, size) : items;
}

/* A label is a finite number or a word. A word is stored as a NaN whose low bits hold the word's
 * index in the dictionary, so that one array of doubles holds a whole text table. */
double label_of_word(Dictionary *words, const char *word);
const char *label_text(Dictionary *words, double label);

/* Orders two labels: words come first, in the order of name_compare(), and then numbers. */
int label_compare(Dictionary *words, double first, double second);
bool label_equals(double first, double second);

/* Records in `head` any status or systematic error that a table's # line states. `comment` lacks
 * the #. */
Outcome samples_head_add(SamplesHead *head, const char *comment, const char *file, size_t line);

/* A column's status and systematic error, from the table's # lines. A column that they do not name
 * may have been computed from any other, and so gets the worst status of all. */
ColumnNote samples_head_note(SamplesHead *head, const char *name);
