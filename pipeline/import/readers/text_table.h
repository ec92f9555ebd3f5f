/* The parts of the reader of text tables: cells.c cuts a line into cells, text_dialect.c finds out
 * from the first lines how the table is written, and text_table.c then reads all its rows. */
#pragma once

#include "pipeline/import/readers/array.h"

/* The cells of one line. Start with a struct of zeros; each split reuses the last one's memory. */
typedef struct {
    size_t count, capacity;
    char **items;
    char *text;
    size_t text_capacity;
} Cells;

/* Cuts a line's comment and the empty cells at its ends off, in place. The rest may be empty. */
char *cells_content(char *line);

/* Splits a line into cells without their quotes and outer blanks. The separator ' ' means any run
 * of blanks, and '\t' any run of tabs, so only ',' and ';' can leave a cell empty. */
void cells_split(Cells *cells, const char *line, char separator);
void cells_free(Cells *cells);

/* Whether a line's first cell is this text, whatever the separator. */
bool cells_start_with(const char *line, const char *text);

bool cell_is_complex(const char *cell);

/* Whether the cell is a number with either decimal mark, or a faulty one such as nan, NA or 0.5x.
 * Any other cell is a word. */
bool cell_is_numeric(const char *cell);

enum { PREVIEW_LINES = 256 };

/* The numbers of empty cells that cells_content() cuts off the start and the end of a line. */
typedef struct {
    size_t start, end;
} Margins;

/* The first lines of a table that are neither blank nor comments. There is at least one. */
typedef struct {
    const char *name;
    char *comment; /* the last comment before those lines, without its #, or NULL */
    size_t count;
    char *lines[PREVIEW_LINES];
    size_t line_numbers[PREVIEW_LINES];
    Margins margins[PREVIEW_LINES];
} Preview;

/* How a text table is written. */
typedef struct {
    char separator;
    char point;           /* the decimal mark */
    size_t width;         /* number of cells in a row, with any tag */
    bool tagged;          /* each row starts with a word, its tag */
    size_t first_row;     /* index in Preview.lines of the first line after titles and header */
    Cells header;         /* names for all columns, for all but the first, or for none */
    bool is_comment;      /* there is no header line, so any names come from the last comment */
    size_t empty_columns; /* number of leading columns that have a name, but no cells */
} TextDialect;

/* Finds how a table is written: separator, decimal mark and header. If two choices give different
 * numbers, it refuses and names the option that decides. The caller always frees
 * `dialect->header`. */
Outcome text_dialect_find(const Preview *preview, const SampleFormat *format, TextDialect *dialect);
