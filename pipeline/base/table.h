/* Writes a result table to standard output: `#` lines of provenance, one line of column names, and
 * tab-separated rows at full precision, with NA for a number that is not finite.
 *
 * Provenance holds no folder, date or host, so that equal results are equal bytes. */
#ifndef PIPELINE_BASE_TABLE_H
#define PIPELINE_BASE_TABLE_H

#include <stdint.h>

#include "pipeline/base/outcome.h"

typedef struct {
    int32_t columns;
    int32_t column;
} Table;

/* The first line of provenance: the program and its version. */
void table_title(const char *program);
void table_note(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Writes the column names, given with spaces between them. A row ends with its last cell. */
Table table_begin(const char *names);
void table_text(Table *table, const char *text);
void table_integer(Table *table, int64_t value);
void table_real(Table *table, double value);

/* Flushes standard output, and reports any write that failed. */
Outcome table_end(void);

/* The shortest of the usual decimal forms that reads back as the same double. */
typedef struct {
    char text[32];
} RealText;

RealText real_text(double value);

#endif
