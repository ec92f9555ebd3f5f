/* Text tables of samples, as people save them: one sample to a row, and one time slice or
 * observable to a column. docs/tables.md has the forms that are understood. */
#ifndef PIPELINE_SAMPLES_SAMPLES_H
#define PIPELINE_SAMPLES_SAMPLES_H

#include "pipeline/base/options.h"

/* How to read a table where the file itself does not say. All zeros is the default. */
typedef struct {
    const char *tag;     /* take only the rows with this leading tag */
    size_t skip;         /* leave out this many samples at the start */
    char point;          /* the decimal mark */
    size_t first_column; /* of the data, counting every cell of a row from 1 */
    size_t last_column;
} SampleFormat;

typedef struct {
    size_t rows;    /* at least 1 */
    size_t columns; /* at least 1 */
    double *values; /* [rows][columns], all finite */
    char **names;   /* [columns], from the header line, or NULL if there is none */
} Samples;

/* The options that fill a SampleFormat. A tool that reads tables starts its own with them. */
enum { OPTION_TAG, OPTION_SKIP, OPTION_COLUMNS, OPTION_DECIMAL, SAMPLE_OPTION_COUNT };
/* clang-format off */
#define SAMPLE_OPTIONS                                                                        \
    [OPTION_TAG] = {"tag", "TAG", "read only the rows that start with TAG", 0},               \
    [OPTION_SKIP] = {"skip", "N", "leave out the first N rows of each table or chain", 0},    \
    [OPTION_COLUMNS] = {"columns", "A[:[B]]",                                                 \
        "read only a table's column A, columns A to B, or with A: those from A on; "          \
        "the first is 1, even if it is a tag", 0},                                            \
    [OPTION_DECIMAL] = {"decimal", "point|comma", "a table's decimal mark, where in doubt", 0}
/* clang-format on */

SampleFormat samples_format(const Arguments *arguments);

/* The path "-" is standard input. After a failure there is nothing to free. */
Outcome samples_read(const char *path, const SampleFormat *format, Samples *samples);
void samples_free(Samples *samples);

#endif
