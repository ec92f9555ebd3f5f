/* One line of a text table, cut into cells. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* All zeros is a line with no cells. Each split reuses the memory of the last. */
typedef struct {
    size_t count;
    char **items;
    size_t capacity;
    char *text;
    size_t text_capacity;
} Cells;

/* The line without its comment and the empty cells at its ends, in place. It may be empty. */
char *cells_content(char *line);

/* Cells lose their quotes and outer blanks. The separator ' ' is any run of blanks, '\t' is any run
 * of tabs, and only ',' and ';' can leave a cell empty. */
void cells_split(Cells *cells, const char *line, char separator);
void cells_free(Cells *cells);

/* Whether a line's first cell is this text, whatever the separator. */
bool cells_start_with(const char *line, const char *text);

bool cell_is_complex(const char *cell);

/* Whether the cell is a number with either decimal mark, or stands where one should: nan, NA, 0.5x.
 * Any other cell is a word. */
bool cell_is_numeric(const char *cell);
