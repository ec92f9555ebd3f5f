/* What a user's options say about the layout of stored numbers, and the limits on their size. */
#pragma once

#include <stddef.h>

#include "pipeline/import/readers/names.h"

enum { SAMPLES_MAX_COLUMNS = 1 << 17, SAMPLES_MAX_BYTES = 1 << 30, SAMPLES_MAX_RANK = 32 };

typedef enum { RESAMPLED_JACKKNIFE = 1, RESAMPLED_BOOTSTRAP } Resampling;
typedef enum { PART_REAL = 1, PART_IMAGINARY } Part;

/* What an array's axis, a table's column or a field in a file's name stands for. */
typedef enum {
    AS_REPLICA,
    AS_CONFIG,
    AS_AVERAGE,
    AS_ORIGIN, /* the time slice of the source, which becomes t = 0 */
    AS_TIME,
    AS_PART,  /* an axis of real and imaginary part, or the column of imaginary parts */
    AS_VALUE, /* the column of measured numbers, or an axis of which one index is picked */
    AS_COUNT
} DataRole;

static const char *const role_names[AS_COUNT] = {"replica", "config", "average", "origin",
                                                 "time",    "part",   "value"};

/* What an array's axis stands for, and the `count` indices first, first + step, ... to read. */
typedef struct {
    DataRole role;
    size_t first, step, count;
} Axis;

/* The options that say how to read a file. A field is zero if its option is absent. */
typedef struct {
    const char *tag;                               /* read only rows that start with this word */
    size_t first_column, last_column, column_step; /* --columns; a row's first cell is 1 */
    const char *columns[AS_COUNT]; /* the arguments of --time, --value and the like */
    const char *pattern, *dataset; /* patterns for file and HDF5 dataset names */
    size_t rank;                   /* number of entries in --axes */
    Axis axes[SAMPLES_MAX_RANK];   /* the entries of --axes */
    size_t origin;        /* the source's slice, unless a name, a column or an axis gives it */
    size_t skip;          /* number of samples to leave out at the start */
    Resampling resampled; /* the rows are a mean and then its jackknife or bootstrap samples */
    Part part;
    char point;            /* the decimal mark */
    bool transpose, stack; /* each column, or each file, is one sample */
    bool average;          /* average the rows that share a configuration and a slice */
    bool shifts;           /* some option gives the sources' slices, so shift them to t = 0 */
    bool antiperiodic;
} SampleFormat;

/* Whether the options describe a long table, which has one measured number to a row. */
static inline bool format_is_long(const SampleFormat *format)
{
    return format->columns[AS_TIME] != NULL || format->columns[AS_VALUE] != NULL ||
           (format->columns[AS_CONFIG] != NULL && format->first_column == 0);
}

/* Whether the options ask that all correlators of one configuration be averaged into a sample. */
static inline bool format_averages(const SampleFormat *format)
{
    return format->average || format->pattern != NULL || format->rank > 0 ||
           pattern_has_fields(format->dataset);
}

/* Whether any option is given that applies to users' tables only, and not to run files. */
static inline bool format_is_for_tables(const SampleFormat *format)
{
    return format_is_long(format) || format_averages(format) || format->tag != NULL ||
           format->point != 0 || format->first_column > 0 || format->transpose || format->stack ||
           format->shifts || format->part != 0 || format->resampled != 0;
}
