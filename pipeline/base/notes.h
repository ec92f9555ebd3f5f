/* The `#` lines at the head of a table. A table may have parts, such as the points of a scan, which
 * its leading columns tell apart. A part's depth is the number of those columns. A note that every
 * part has is printed once, and any other starts with its part's keys: `# [mu=0.8
 * correlator=radial] window: ...`. */
#pragma once

#include "pipeline/base/dictionary.h"

enum { LEAD_BYTES = 1024 };

/* Columns that stand before a tool's own, and tell the parts of one table apart. */
typedef struct {
    char names[LEAD_BYTES];     /* the columns' names, each followed by a tab */
    char cells[2 * LEAD_BYTES]; /* the present part's cells, each followed by a tab */
} Lead;

/* The notes of one table. A Notes of all zeros is empty. */
typedef struct {
    Dictionary texts; /* each distinct text, after one byte that holds the depth of its parts */
    Dictionary parts; /* the keys of each part, such as "mu=0.8 correlator=radial" */
    size_t parts_at[LEAD_BYTES]; /* how many parts have each depth */
    Dictionary seen;             /* the pairs of a text and a part that have been added */
    Buffer list;                 /* a struct Note for each note, in the order of adding */
    size_t copied;               /* how many notes of the source notes_copy() has gone through */
} Notes;

/* Counts the part that `lead` names, even if that part has no note. */
void notes_count_part(Notes *notes, const Lead *lead);

/* Adds a note on the part that `lead` names, or on the whole table if the lead is empty. */
void notes_add(Notes *notes, const Lead *lead, const char *text);

/* Adds what `source` has gained since the last call, except for the notes on parts other than
 * `lead` and those that enclose that part. */
void notes_copy(Notes *copy, const Notes *source, const Lead *lead);

/* Appends the `#` lines: first the notes that hold throughout, and then the marked ones. */
void notes_print(const Notes *notes, Buffer *head);
void notes_free(Notes *notes);
