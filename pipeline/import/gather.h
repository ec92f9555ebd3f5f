/* Collects correlators, each with its replica and configuration, and makes chains of samples of
 * them: sorted, averaged, and checked. Time and memory are linear in their number. */
#pragma once

#include "pipeline/import/tally.h"

/* What the correlators of one array share. */
typedef struct {
    const char *file;
    Samples about;     /* with no rows; its name may add a dataset's */
    ColumnNote *notes; /* [about.columns], or NULL if the file's head names no column */
} Piece;

/* A correlator, or the sum of several. */
typedef struct {
    const char *replica;           /* in the dictionary, or NULL */
    double config;                 /* a label */
    uint32_t place, piece, number; /* the last is its place among the sums */
    uint32_t sources : 31, is_blank : 1;
} Row;

/* All zeros is empty, but for the format, the words and `averages`. */
typedef struct {
    const SampleFormat *format;
    Dictionary *words;
    size_t piece_count, model; /* the piece that the others must be like */
    Piece *pieces;
    size_t count, capacity;
    Row *rows;
    double *sums; /* [count][slices], of one or two doubles */
    Tally tally;
    bool averages, is_complex;
    bool is_numbered; /* the configurations have labels, and not only places in their files */
    bool has_several; /* some file has more than one */
    bool has_pairs;   /* an axis of length 2 was taken for the parts unasked */
} Gather;

/* Starts on the correlators of another array. */
Outcome gather_begin(Gather *gather, const Piece *piece, bool is_complex);

/* Adds a correlator, which is complex if the gather is. */
Outcome gather_add(Gather *gather, Row row, const double *numbers);

/* Gives a chain for each replica, of complex numbers with twice its columns of values. */
Outcome gather_finish(Gather *gather, SampleSet *set);
void gather_free(Gather *gather);
