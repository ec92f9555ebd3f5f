/* Monte Carlo samples from files as people store them. docs/tables.md lists the layouts. A file
 * passes through these steps:
 *
 *     readers/   return its numbers as an array with labels
 *     roles.c    says what each axis and column stands for, from the options and from guess.c
 *     extract.c  takes out each correlator with its replica and configuration, and shifts it
 *     gather.c   sorts and averages the correlators of all files into chains of samples
 *     convert.c  turns resampled or complex samples into raw and real ones
 */
#pragma once

#include <stdint.h>

#include "pipeline/base/dictionary.h"
#include "pipeline/base/outcome.h"
#include "pipeline/errors/status.h"
#include "pipeline/import/readers/sample_format.h"

/* What a row's `place` is: a line number, a sample's number, or the index of a file's name. */
typedef enum { PLACE_LINE, PLACE_SAMPLE, PLACE_FILE } PlaceKind;

/* One Markov chain: a table with a sample in each row, and a slice or observable in each column. */
typedef struct {
    Dictionary *words;        /* owns this struct's strings; shared within a SampleSet */
    const char *name;         /* the chain's file or files, for messages */
    const char *reading;      /* the options that describe the layout, whether given or assumed */
    const char *averaged;     /* a `#` line's text on the sources in each sample, or NULL */
    const char *shift_fault;  /* why the averaged sources seem wrongly shifted, or NULL */
    const char *const *names; /* the columns' names from the header line, or NULL */
    size_t rows, columns;     /* both are at least 1 */
    size_t first_slice;       /* the time slice t of the first column */
    size_t first_column;      /* the first column's number in the file, as --columns counts */
    double *values;           /* [rows][columns], all finite */
    double *labels;           /* each row's configuration number, or NULL if there are none */
    uint32_t *places;         /* where each row came from; see samples_place() */
    /* Under --resampled, each column's status and systematic error from the # lines of --show
     * samples. Both are [columns], the worst over all files, or NULL if none has such lines. */
    Status *statuses;
    double *systematics;
    PlaceKind place_kind;
    bool is_unconverted; /* the # lines say that the rows are resampled, but the options do not */
    bool is_timed;       /* the file had a column of time slices */
    bool is_reordered;   /* the columns were sorted by the numbers in their names */
    bool owns_words;     /* this chain frees `words`; true for the first of a SampleSet */
} Samples;

typedef struct {
    size_t count;
    Samples *items;
} SampleSet;

/* Reads a chain for each replica, all with the same columns. The path "-" is standard input, and a
 * folder stands for its files. The caller frees the set, after a failure too. */
Outcome samples_read(const char *const *paths, size_t count, const SampleFormat *format,
                     SampleSet *set);

/* Whether the columns are taken for the time slices of a correlator, and not for one series. */
static inline bool samples_are_slices(const Samples *samples)
{
    return samples->is_timed || samples->columns > 1;
}

/* Where a row came from, in the form that starts a message: "pion.txt:17". The caller frees it. */
char *samples_place(const Samples *samples, size_t row);

/* The number of rows in all chains together. */
size_t sample_set_rows(const SampleSet *set);

/* The chain that holds a row, if the rows of all chains are counted in turn. `row` is changed to
 * the row's index in that chain. */
const Samples *sample_set_locate(const SampleSet *set, size_t *row);

/* The mean of a complex number over all chains, and its error, each as {real, imaginary}. */
typedef struct {
    double value[2], error[2];
    bool is_real; /* the imaginary part is zero within its error, or within rounding */
} ComplexMean;

/* Averages the complex number `index` over all rows, each of which is `count` pairs re, im. */
ComplexMean sample_set_complex_mean(const SampleSet *set, size_t index, size_t count);

void samples_free(Samples *samples);
void sample_set_free(SampleSet *set);
