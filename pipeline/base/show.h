/* Prints a table for people to read: aligned, and rounded no more coarsely than its errors. */
#pragma once

#include <stddef.h>

/* The cells of a tab-separated table. Each points into the table's text. */
typedef struct {
    size_t rows, columns; /* row 0 holds the names of the columns */
    char **cells;         /* [rows][columns], for the caller to free */
} TableCells;

/* Cuts the text, in place, at every tab and line break. Each line must end in a line break, and
 * have as many cells as the first. */
TableCells show_split(char *text);

/* Prints `count` columns, which `picked` lists, to standard output. NULL picks every column. */
void show_aligned(const TableCells *table, const size_t *picked, size_t count);
