/* Writes a result table to standard output or to a file: `#` lines of provenance, one line of
 * column names, and tab-separated rows at full precision, with NA for a number that is not finite.
 * A terminal gets the table aligned and rounded.
 *
 * Provenance holds no folder, date or host, so that equal results are equal bytes. */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "pipeline/base/notes.h"
#include "pipeline/base/outcome.h"

/* The release, and the git revision where the build knows it: "1.0.0 (3f2a1bc)". */
extern const char version_text[];

typedef struct {
    struct Unwritten *unwritten; /* the `#` lines and rows that have not been written yet */
    Lead lead;                   /* the key columns, such as a scan's mu, that start each new row */
    int32_t columns;             /* the number of the tool's own columns; 0 until table_begin() */
    int32_t column;              /* the index of the next cell in its row */
} Table;

/* A table for standard output. Nothing is written unless table_begin() is called. With leading key
 * columns, printing waits for table_end() or exit(), since later rows may add `#` lines. */
Table table_create(const char *program);

/* A table that table_end() writes to the file whole, if table_begin() was called. */
Table table_create_file(const char *program, const char *path);

/* Adds a `#` line about the rows with the present keys (see notes.h). In a table without key
 * columns, a line that comes after table_begin() may go to standard error instead. */
void table_note(Table *table, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds a key column before the tool's own. `cell` starts each row until `table->lead` changes. */
void table_lead(Table *table, const char *name, const char *cell);

/* Gives `copy` the present key columns of `source`, and the `#` lines that apply to them. Call it
 * before each block of rows of a table that is saved beside the printed one. */
void table_copy_head(Table *copy, const Table *source);

/* Starts a block of rows. `names` are the tool's own columns, with spaces between them, and are the
 * same for every block. */
void table_begin(Table *table, const char *names);
/* Each of these three adds one cell. A row ends with its last cell. */
void table_text(Table *table, const char *text);
void table_integer(Table *table, int64_t value);
void table_real(Table *table, double value);

/* Writes and frees the table, unless it is NULL. Flushes standard output, and reports any write
 * that failed. */
Outcome table_end(Table *table);

typedef struct {
    char text[32];
} RealText;

/* The value with 15, 16 or 17 digits: the fewest of these that read back as the same double. */
RealText real_text(double value);
