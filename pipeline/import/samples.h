/* What a user can say about stored numbers, and the samples that they become. read.h has the way
 * from one to the other. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "pipeline/base/dictionary.h"
#include "pipeline/base/outcome.h"
#include "pipeline/errors/status.h"

enum { SAMPLES_MAX_COLUMNS = 1 << 17, SAMPLES_MAX_BYTES = 1 << 30, SAMPLES_MAX_RANK = 32 };

typedef enum { RESAMPLED_JACKKNIFE = 1, RESAMPLED_BOOTSTRAP } Resampling;
typedef enum { PART_REAL = 1, PART_IMAGINARY } Part;

/* What an axis, a column or a piece of a name says about a number. */
typedef enum {
    AS_REPLICA,
    AS_CONFIG,
    AS_AVERAGE,
    AS_ORIGIN, /* the source's slice, which becomes t = 0 */
    AS_TIME,
    AS_PART,  /* real or imaginary; of a column, that it has the imaginary parts */
    AS_VALUE, /* the column that has the numbers, or an axis of which one index is picked */
    AS_COUNT
} DataRole;

extern const char *const role_names[AS_COUNT];

/* The indices first, first + step, ... of an axis, and what they stand for. */
typedef struct {
    DataRole role;
    size_t first, step, count;
} Axis;

/* How to read a file where it does not say so itself. All zeros is the default. */
typedef struct {
    const char *tag;                               /* take only the rows with this leading tag */
    size_t first_column, last_column, column_step; /* counting every cell of a row from 1 */
    const char *columns[AS_COUNT];                 /* each a column's number or name */
    const char *pattern, *dataset;                 /* the names of files, and within HDF5 */
    size_t rank;                                   /* of --axes, */
    Axis axes[SAMPLES_MAX_RANK];                   /* with their roles and the picked indices */
    size_t origin;        /* the source's slice, unless a name, a column or an axis has that */
    size_t skip;          /* leave out this many samples at the start */
    Resampling resampled; /* the rows are such samples, after their mean */
    Part part;
    char point;            /* the decimal mark */
    bool transpose, stack; /* a sample is a column, or a file */
    bool average;          /* rows may share a configuration and a slice */
    bool shifts;           /* some option says where the sources are */
    bool antiperiodic;
} SampleFormat;

/* Whether the options say that a table has one number to a row. */
bool format_is_long(const SampleFormat *format);

/* Whether they say that what shares a configuration is one sample. */
bool format_averages(const SampleFormat *format);

/* Whether they say anything that a run file has no use for. */
bool format_is_for_tables(const SampleFormat *format);

/* What the `places` of a table count. A file's is the number of its name among the words. */
typedef enum { PLACE_LINE, PLACE_SAMPLE, PLACE_FILE } PlaceKind;

/* One chain of samples. */
typedef struct {
    Dictionary *words;        /* which hold its strings, and are shared by the chains of a set */
    const char *name;         /* for messages */
    const char *reading;      /* the options that it was read with, given or assumed */
    const char *averaged;     /* how many sources, or NULL */
    const char *misshift;     /* why they seem to be wrongly shifted, or NULL */
    const char *const *names; /* [columns], from the header line, or NULL if there is none */
    size_t rows, columns;     /* each at least 1 */
    size_t first_slice;       /* the t of the first column */
    size_t first_column;      /* what --columns calls it */
    double *values;           /* [rows][columns], all finite */
    double *labels;           /* [rows], the numbers of the configurations, or NULL */
    uint32_t *places;         /* [rows] */
    /* Under --resampled, each column's status and systematic error from the # lines of --show
     * samples. Both are [columns], or NULL if the file has no such lines. */
    Status *statuses;
    double *systematics;
    bool is_unconverted; /* the # lines say that the rows are resampled, but the options do not */
    PlaceKind place_kind;
    bool is_timed;     /* the file has numbered the columns as time slices */
    bool is_reordered; /* by the numbers in their names */
    bool owns_words;   /* as the first of a set does */
} Samples;

static inline bool samples_are_slices(const Samples *samples)
{
    return samples->is_timed || samples->columns > 1;
}

/* Where a row came from, as messages start: "pion.txt:17". The caller frees it. */
char *samples_place(const Samples *samples, size_t row);
void samples_free(Samples *samples);

typedef struct {
    size_t count;
    Samples *items;
} SampleSet;

void sample_set_free(SampleSet *set);
