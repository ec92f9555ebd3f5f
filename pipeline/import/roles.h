/* What each axis and column of an array stands for: as the options say, and else as guess.h
 * proposes. Every option for a layout is a way to fill in these roles. */
#pragma once

#include "pipeline/import/guess.h"
#include "pipeline/import/names.h"

/* With a column of time slices, the rows are first grouped into whole correlators. The first axis
 * is then the time, and its role says what those correlators are. */
typedef struct {
    Axis axes[SAMPLES_MAX_RANK + 1];
    Columns columns;
    size_t time;         /* that axis; one after the array's last, of length 1, if it has none */
    ptrdiff_t imaginary; /* from a real part to its other, or 0 */
    const char *reading; /* the options that would say all this */
    bool is_assumed;     /* that each row is a correlator, with nothing to vouch for it */
} Roles;

/* The fields are those of the array's names. */
Outcome roles_assign(Array *array, const SampleFormat *format, const Fields *fields, bool is_alone,
                     Roles *roles);
