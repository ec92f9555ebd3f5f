/* Text tables of samples, as people save them: one sample to a row, and one time slice or
 * observable to a column. docs/tables.md has the forms that are understood. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "pipeline/base/outcome.h"

typedef enum { RESAMPLED_JACKKNIFE = 1, RESAMPLED_BOOTSTRAP } Resampling;

/* How to read a table where the file itself does not say. All zeros is the default. */
typedef struct {
    const char *tag;     /* take only the rows with this leading tag */
    size_t skip;         /* leave out this many samples at the start */
    size_t first_column; /* of the data, counting every cell of a row from 1 */
    size_t last_column;
    size_t column_step;
    Resampling resampled; /* the rows are such samples, after their mean */
    char point;           /* the decimal mark */
} SampleFormat;

typedef struct {
    size_t rows;     /* at least 1 */
    size_t columns;  /* at least 1 */
    double *values;  /* [rows][columns], all finite */
    char **names;    /* [columns], from the header line, or NULL if there is none */
    double *labels;  /* [rows], from a column of configuration numbers, or NULL if there is none */
    uint32_t *lines; /* [rows] in the file */
} Samples;

/* The path "-" is standard input. After a failure there is nothing to free. */
Outcome samples_read(const char *path, const SampleFormat *format, Samples *samples);
void samples_free(Samples *samples);
