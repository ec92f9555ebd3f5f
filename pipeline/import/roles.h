/* What each axis and column of an array stands for. roles.c takes that from the options, and from
 * guess.c where the options are silent; groups.c applies it to a column of time slices. */
#pragma once

#include "pipeline/import/column.h"
#include "pipeline/import/readers/array.h"
#include "pipeline/import/samples.h"

/* Which columns of a table hold labels, such as t or the configuration, and where the data are. */
typedef struct {
    size_t of[AS_COUNT]; /* the column of the time, the value and so on, or ABSENT */
    uint64_t sources;    /* bit i is set if column i tells a configuration's sources apart */
    size_t index;        /* the column that merely counts the rows */
    size_t first;        /* the first column of data, if a row has many numbers */
} LabelColumns;

/* How to read one array. If a column gives the time slices, the rows are first grouped into whole
 * correlators, and axis 0 then runs over these correlators. */
typedef struct {
    Axis axes[SAMPLES_MAX_RANK + 1];
    LabelColumns columns;
    size_t time;         /* the axis of time slices; an added one of length 1 if there is none */
    ptrdiff_t imaginary; /* offset from a real part to its imaginary part, or 0 for real data */
    const char *reading; /* the options that would make the array be read this way */
    bool is_assumed;     /* rows are taken for samples, though no option or header says so */
} Roles;

/* Finds what each axis and column of an array stands for. `fields` come from the names of its file
 * and dataset, and `is_only_file` says that this array holds all the samples. */
Outcome roles_assign(Array *array, const SampleFormat *format, const Fields *fields,
                     bool is_only_file, Roles *roles);

/* Guesses from a table's header the label columns that the options have left ABSENT. */
void guess_columns(const Array *array, const SampleFormat *format, bool is_only_file,
                   LabelColumns *columns);

/* In a table with one number to a row, a configuration may have several rows for each slice. Finds
 * the columns that tell those rows apart, and refuses unless they number sources to average. */
Outcome guess_sources(const Array *array, const SampleFormat *format, bool is_only_file,
                      LabelColumns *columns);

/* Refuses a table whose rows were taken for samples, but seem to be something else. */
Outcome guess_check_rows(const Array *array, const SampleFormat *format, bool is_only_file,
                         const LabelColumns *columns);

/* Refuses files that were taken for chains but seem to be one correlator each, and warns of a chain
 * of files that seem to come from several ensembles. */
Outcome guess_check_files(const SampleSet *set, const SampleFormat *format, bool is_complex);

/* The rows of a table with a column of time slices, grouped into whole correlators. */
typedef struct {
    size_t count;
    size_t first_slice, slices;
    uint32_t *rows; /* [count][slices]: the row that holds each slice of each correlator */
} Groups;

/* Groups the rows, which may come in any order, and refuses a correlator that lacks a slice or has
 * one twice. The caller frees groups->rows. */
Outcome groups_find(const Array *array, const SampleFormat *format, const LabelColumns *columns,
                    Groups *groups);
