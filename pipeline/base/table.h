/* Writes a result table to standard output or to a file: `#` lines of
 * provenance, one line of column names, and tab-separated rows at full precision, with NA for a
 * number that is not finite.
 *
 * Provenance holds no folder, date or host, so that equal results are equal bytes. */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "pipeline/base/outcome.h"

/* The release, and the git revision where the build knows it: "1.0.0 (3f2a1bc)". */
extern const char version_text[];

/* Columns that stand before a tool's own, and tell the parts of one table apart. */
typedef struct {
    char names[1024];
    char cells[2048];
} Lead;

typedef struct {
    FILE *file;
    struct Pending *pending; /* a file's path and bytes, or NULL */
    char *notes;
    Lead lead;
    int32_t columns; /* 0 until the table has begun */
    int32_t column;
} Table;

/* Nothing is written before table_begin(). A note about one of several parts is dropped. */
Table table_create(const char *program);
void table_note(Table *table, const char *format, ...) __attribute__((format(printf, 2, 3)));
void table_lead(Table *table, const char *name, const char *cell);

/* Gives `copy` the notes and the leading columns that `source` has now. Call it before each part
 * of a table that is saved beside the printed one. */
void table_copy_head(Table *copy, const Table *source);

/* A table that grows in memory, so that table_end() writes its file whole, if it was begun. */
Table table_create_file(const char *program, const char *path);

/* Takes the column names, with spaces between them, for each part. A row ends with its last cell.
 */
void table_begin(Table *table, const char *names);
void table_text(Table *table, const char *text);
void table_integer(Table *table, int64_t value);
void table_real(Table *table, double value);

/* Frees the table, if not NULL, flushes it and standard output, and reports any write that failed.
 */
Outcome table_end(Table *table);

/* The shortest of the usual decimal forms that reads back as the same double. */
typedef struct {
    char text[32];
} RealText;

RealText real_text(double value);
