/* Works out how a text table is laid out, from its first lines. Where two readings would give
 * different numbers, it refuses and names the option that settles it. */
#pragma once

#include "pipeline/import/cells.h"
#include "pipeline/import/samples.h"

enum { PREVIEW_LINES = 256 };

/* The first lines that hold anything, as cells_content() leaves them. There is at least one. */
typedef struct {
    const char *name;
    char *comment; /* the last one before them, without its mark, or NULL */
    size_t count;
    char *lines[PREVIEW_LINES];
    size_t line_numbers[PREVIEW_LINES];
    size_t indents[PREVIEW_LINES]; /* the empty cells that were cut off its start */
} Preview;

typedef struct {
    char separator;
    char point;       /* the decimal mark */
    size_t width;     /* cells in a row, with the tag */
    bool tagged;      /* the first cell is no number */
    size_t first_row; /* in the preview: titles and the header come before it */
    Cells header;     /* a name for each cell, or for all but the first, or none */
    bool is_comment;  /* there is no header, so any names come from the last comment */
    size_t empty;     /* first columns that the header names, but that are not among the cells */
} Layout;

/* The caller frees the header, after a failure too. */
Outcome layout_find(const Preview *preview, const SampleFormat *format, Layout *layout);
