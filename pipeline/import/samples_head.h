/* The # lines that --show samples prints above its table, from which --resampled recovers each
 * column's status and systematic error:
 *
 *     # samples: row 0 is from all the data; read with --resampled jackknife
 *     # column: mass status=mixed_states systematic=0.00123
 *     # not ok: mass (mixed_states) mass2 (noisy)
 */
#pragma once

#include <stdbool.h>

#include "pipeline/base/dictionary.h"
#include "pipeline/base/outcome.h"
#include "pipeline/errors/status.h"

/* The status and the systematic error of one column. */
typedef struct {
    Status status;
    double systematic;
} ColumnNote;

/* What the # lines of one table have said. A struct of zeros stands for a table without them. */
typedef struct {
    bool is_jackknife; /* whether any of the three kinds of line has come */
    Dictionary names;  /* the columns that the lines name */
    ColumnNote *notes; /* [names.count] */
    Status gravest;    /* the gravest status in the notes */
} SamplesHead;

/* Adds a comment, given without its #, to the head. A user's own comment changes nothing. */
Outcome samples_head_add(SamplesHead *head, const char *comment, const char *file, size_t line);

/* The note on a column. A column that the head does not name, or that has no name, may have been
 * computed from any other, and so gets the gravest status. */
ColumnNote samples_head_note(SamplesHead *head, const char *name);
void samples_head_free(SamplesHead *head);
