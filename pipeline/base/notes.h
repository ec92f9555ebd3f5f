/* The `#` lines, or notes, above a table. A `part` of a table is a block of rows, such as one point
 * of a scan, that share their cells in the leading key columns. A note that every part has is
 * printed once, and any other starts with its part's keys: `# [mu=0.8 correlator=radial] window:
 * ...`. */
#pragma once

#include "pipeline/base/dictionary.h"

enum { LEAD_BYTES = 1024 };

/* Key columns, such as a scan's mu, that stand before a tool's own and label blocks of rows. */
typedef struct {
    char names[LEAD_BYTES];     /* the columns' names, each followed by a tab */
    char cells[2 * LEAD_BYTES]; /* the keys' values in the present rows, each followed by a tab */
} Lead;

/* The `#` comment lines of one table. A Notes of all zeros is empty. */
typedef struct {
    Dictionary texts; /* each distinct `#` line, after a byte that counts its key columns */
    Dictionary parts; /* the keys of each block of rows, as "mu=0.8 correlator=radial" */
    size_t parts_at[LEAD_BYTES]; /* [n]: how many blocks of rows are labelled by n keys */
    Dictionary seen;             /* the `#` lines added so far, to keep out duplicates */
    Buffer list;                 /* a struct Note for each `#` line, in the order of adding */
    size_t copied;               /* how many of another table's `#` lines notes_copy() has read */
} Notes;

/* Counts the block of rows with the keys in `lead`, even if that block has no `#` line. */
void notes_count_part(Notes *notes, const Lead *lead);

/* Adds a `#` line on the rows with the keys in `lead`, or on the whole table if there are none. */
void notes_add(Notes *notes, const Lead *lead, const char *text);

/* Copies the `#` lines that `source` has gained since the last call, if they apply to the rows with
 * the keys in `lead`. */
void notes_copy(Notes *copy, const Notes *source, const Lead *lead);

/* Appends the `#` lines to `head`: first those that hold for all rows, then those with [keys]. */
void notes_print(const Notes *notes, Buffer *head);
void notes_free(Notes *notes);
