/* A text table as rows of cells, whatever they stand for. */
#pragma once

#include "pipeline/base/number.h"
#include "pipeline/base/text.h"
#include "pipeline/samples/layout.h"

typedef struct {
    Text *text;
    const SampleFormat *format;
    Preview preview;
    Layout layout;
    size_t served;       /* lines of the preview */
    const char *content; /* of the row last read; NULL after the last */
    size_t line;
    Cells cells;
    size_t indent;
    bool tag_found;   /* the one that the format asks for */
    char *first_tag;  /* where it asks for none */
    bool tag_repeats; /* the first tag */
    bool tag_changes;
} Sheet;

/* Takes the stream over, and finds the layout. The caller closes the sheet, after a failure too. */
Outcome sheet_open(Sheet *sheet, Stream *stream, const SampleFormat *format);
void sheet_close(Sheet *sheet);

Outcome sheet_next(Sheet *sheet);

/* Refuses a row that is unlike the others, and with `has_one_tag` one of another quantity. */
Outcome sheet_check_row(Sheet *sheet, bool has_one_tag);

/* The header's name for a cell, or NULL. */
const char *sheet_name(const Sheet *sheet, size_t cell);

/* Whether the first rows have a complex number in any `step`-th cell from `first` to `last`. */
bool sheet_is_complex(Sheet *sheet, size_t first, size_t last, size_t step);

/* A cell of the present row. Without room for an imaginary part it must be real. */
NumberForm sheet_number(const Sheet *sheet, size_t cell, double *real, double *imaginary);

/* Says why the cell is no number. The advice is added if it is a word. */
Outcome sheet_refuse(const Sheet *sheet, size_t cell, NumberForm form, const char *advice);
