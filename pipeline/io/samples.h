/* Text tables of samples, as people save them: one sample to a row, and one time slice or
 * observable to a column. docs/tables.md has the forms that are understood. */
#ifndef PIPELINE_IO_SAMPLES_H
#define PIPELINE_IO_SAMPLES_H

#include "pipeline/base/options.h"

/* How to read a table where the file itself does not say. All zeros is the default. */
typedef struct {
    const char *tag; /* take only the rows with this leading tag */
    size_t skip;     /* leave out this many samples at the start */
} SampleFormat;

typedef struct {
    size_t rows;
    size_t columns;
    double *values; /* [rows][columns], all finite */
    char **names;   /* [columns], from the header line, or NULL if there is none */
} Samples;

/* The options that fill a SampleFormat. A tool that reads tables starts its own with them. */
enum { OPTION_TAG, OPTION_SKIP, SAMPLE_OPTION_COUNT };
#define SAMPLE_OPTIONS                                                          \
    [OPTION_TAG] = {"tag", "TAG", "read only the rows that start with TAG", 0}, \
    [OPTION_SKIP] = {"skip", "N", "leave out the first N rows of each table or chain", 0}

SampleFormat samples_format(const Arguments *arguments);

/* The path "-" is standard input. */
Status samples_read(const char *path, const SampleFormat *format, Samples *samples);
void samples_free(Samples *samples);

#endif
