/* Works out how a text table is laid out, from its first lines. Where two readings would give
 * different numbers, it refuses and names the option that settles it. */
#ifndef PIPELINE_IO_LAYOUT_H
#define PIPELINE_IO_LAYOUT_H

#include "pipeline/io/cells.h"
#include "pipeline/io/samples.h"

enum { HEAD_MAX_LINES = 256 };

/* The first lines that hold anything, as cells_content() leaves them. There is at least one. */
typedef struct {
    const char *name;
    size_t count;
    char *lines[HEAD_MAX_LINES];
    size_t line_numbers[HEAD_MAX_LINES];
} Head;

typedef struct {
    char separator;
    char point;       /* the decimal mark */
    size_t width;     /* cells in a row, with the tag */
    bool tagged;      /* the first cell is no number */
    size_t first_row; /* in the head: titles and the header come before it */
    Cells header;     /* a name for each cell, or for all but the first, or none */
} Layout;

/* The caller frees the header, after a failure too. */
Status layout_find(const Head *head, const SampleFormat *format, Layout *layout);

#endif
