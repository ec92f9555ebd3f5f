/* Samples as people store them: text, .npy or HDF5, with a sample to a row, a number to a row, or a
 * sample to a file. docs/tables.md has the forms that are understood. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "pipeline/base/outcome.h"

enum { SAMPLES_MAX_COLUMNS = 1 << 17, SAMPLES_MAX_BYTES = 1 << 30 };

typedef enum { RESAMPLED_JACKKNIFE = 1, RESAMPLED_BOOTSTRAP } Resampling;
typedef enum { PART_REAL = 1, PART_IMAGINARY } Part;

/* What a column holds, in a table with one number to a row. */
typedef enum { FIELD_TIME, FIELD_VALUE, FIELD_CONFIG, FIELD_COUNT } Field;

/* How to read a file where it does not say so itself. All zeros is the default. */
typedef struct {
    const char *tag;     /* take only the rows with this leading tag */
    size_t skip;         /* leave out this many samples at the start */
    size_t first_column; /* of the data, counting every cell of a row from 1 */
    size_t last_column;
    size_t column_step;
    Resampling resampled;            /* the rows are such samples, after their mean */
    char point;                      /* the decimal mark */
    const char *fields[FIELD_COUNT]; /* each a column's number or name */
    const char *dataset;             /* of an HDF5 file */
    Part part;                       /* of complex numbers */
    bool transpose;                  /* each column is a sample */
    bool stack;                      /* each file is a sample */
} SampleFormat;

static inline bool format_is_long(const SampleFormat *format)
{
    return format->fields[FIELD_TIME] != NULL || format->fields[FIELD_VALUE] != NULL ||
           format->fields[FIELD_CONFIG] != NULL;
}

/* What the `places` of a table count. */
typedef enum { PLACE_LINE, PLACE_SAMPLE, PLACE_FILE } PlaceKind;

/* One chain of samples. */
typedef struct {
    char *name;         /* for messages */
    char *reading;      /* how it was read, where that is more than a row to a sample; or NULL */
    size_t rows;        /* at least 1 */
    size_t columns;     /* at least 1 */
    double *values;     /* [rows][columns], all finite */
    double *imaginary;  /* the same, of complex numbers until a part is chosen; else NULL */
    bool is_timed;      /* the file has numbered the columns as time slices, */
    size_t first_slice; /* from this one on */
    char **names;       /* [columns], from the header line, or NULL if there is none */
    double *labels;     /* [rows], from a column of configuration numbers, or NULL */
    size_t origin;      /* what the options call its first column */
    PlaceKind place_kind;
    uint32_t *places; /* [rows] */
    char **files;     /* for PLACE_FILE, up to a NULL */
} Samples;

static inline bool samples_are_slices(const Samples *samples)
{
    return samples->is_timed || samples->columns > 1;
}

typedef struct {
    size_t count;
    Samples *items;
} SampleSet;

/* Gives a table for each file, or one for all if each holds one sample. The path "-" is standard
 * input, and a folder stands for its files. The caller frees the set, after a failure too. */
Outcome samples_read(const char *const *paths, size_t count, const SampleFormat *format,
                     SampleSet *set);
void sample_set_free(SampleSet *set);
void samples_free(Samples *samples);

/* Where a row came from, as messages start: "pion.txt:17". The caller frees it. */
char *samples_place(const Samples *samples, size_t row);
