/* Collects the correlators of all arrays, and makes chains of samples of them. extract.c adds the
 * correlators, shifts.c watches their sources, and convert.c finishes the chains. */
#pragma once

#include "pipeline/import/roles.h"

/* What the correlators of one array have in common. */
typedef struct {
    const char *file;
    Samples shape; /* the array's name and columns, in a Samples without rows */
} ArrayInfo;

/* The labels of one correlator, or of the sum over several sources of a configuration. */
typedef struct {
    const char *replica; /* the replica's name, or NULL; equal names are equal pointers */
    double config;       /* the configuration's number or word, as in label_of_word() */
    uint32_t place;      /* the line or sample in the file, for messages */
    uint32_t array;      /* the array that the correlator came from, in Gather.arrays */
    uint32_t number;     /* the index of the correlator's numbers in Gather.sums */
    uint32_t sources : 31, is_unwritten : 1;
} Row;

/* Evidence on whether the correlators have their sources at the same slice, and the right sign. */
typedef struct {
    size_t total, peaked; /* number of correlators, and of those with a clear peak */
    size_t first_peak;    /* the slice of the first clear peak */
    size_t strays;        /* number of clear peaks over PEAK_TOLERANCE slices from the first */
    size_t wraps;         /* number of correlators that a shift wrapped around the time boundary */
    size_t flips;         /* number of wrapped correlators that change sign at the boundary */
} ShiftCounts;

/* The correlators read so far from all files. The caller sets the first three fields only. */
typedef struct {
    const SampleFormat *format;
    Dictionary *words;
    bool averages; /* correlators of one configuration are averaged into one sample */
    size_t array_count;
    size_t reference; /* the array whose columns all others must match */
    ArrayInfo *arrays;
    size_t count, capacity;
    Row *rows;
    double *sums;      /* [count][slices], with two doubles to a slice if is_complex */
    ColumnNote *notes; /* each slice's status and systematic error, or NULL if no file has any */
    ShiftCounts shifts;
    /* Numbers in binary files' written rows: all, those not whole, and those at the fill value. */
    size_t written, fractions, fills;
    bool has_holes; /* HDF5 reports that part of some dataset was never written */
    bool is_complex;
    bool is_numbered;   /* the configurations have labels, and not only places in their files */
    bool has_several;   /* some file has more than one configuration */
    bool assumes_parts; /* an axis of length 2 was taken for re and im, though no option said so */
} Gather;

/* Adds all correlators of an array to `gather`, each shifted so that its source is at t = 0. The
 * caller sets `file`, `shape.name` and `shape.reading` in `info`. */
Outcome extract_correlators(Array *array, Roles *roles, const Fields *fields, ArrayInfo info,
                            Gather *gather);

/* Prepares for the correlators of another array, which must have the same slices as the others. */
Outcome gather_begin(Gather *gather, const ArrayInfo *info, bool is_complex);

/* Whether a correlator holds the value, usually 0, that its file returns for unwritten data. */
bool gather_seems_unwritten(Gather *gather, const Array *array, Column correlator);

/* Adds one correlator. `numbers` has two doubles to a slice if `gather->is_complex`. */
Outcome gather_add(Gather *gather, Row row, const double *numbers);

/* Makes a chain for each replica. Complex chains still have two doubles in each column. */
Outcome gather_finish(Gather *gather, SampleSet *set);
void gather_free(Gather *gather);

/* Records where a correlator peaks, and whether its shift by `shift` slices left a jump in sign. */
void shifts_count(ShiftCounts *counts, Column correlator, size_t shift);

/* What seems wrong with the sources' shifts, with the option that cures it; or NULL. */
const char *shifts_fault(const ShiftCounts *counts, const SampleFormat *format);

/* Finishes the chains in `set`: undoes any resampling, refuses numbers that are not finite, and
 * takes the real part of complex numbers if the imaginary part is zero within errors. */
Outcome convert_samples(const Gather *gather, SampleSet *set);
