/* All guessing at what rows and columns stand for. A header's names propose roles, which the result
 * then states. The numbers themselves never change a reading but to confirm such a name: where they
 * speak against it, the table is refused with the options that settle the matter. */
#pragma once

#include "pipeline/import/array.h"

/* The columns that label the rows, each of which may be ABSENT. */
typedef struct {
    size_t of[AS_COUNT];
    uint64_t sources; /* a bit for each that tells a configuration's sources apart */
    size_t index;     /* that counts the rows, whatever they are */
    size_t first;     /* of the data, where a row has many numbers */
} Columns;

/* Fills in what the options have left ABSENT. A file that `is_alone` holds all samples. */
void guess_columns(const Array *array, const SampleFormat *format, bool is_alone, Columns *columns);

/* With one number to a row, a configuration may have several rows for each slice. This finds the
 * columns that tell them apart, and refuses rows that may be different correlators. */
Outcome guess_sources(const Array *array, const SampleFormat *format, bool is_alone,
                      Columns *columns);

/* Refuses a table whose rows were taken for correlators, but seem to be something else. */
Outcome guess_check_rows(const Array *array, const SampleFormat *format, bool is_alone,
                         const Columns *columns);

/* Refuses files of one column that seem to be a sample each, and warns of a chain of files that
 * seem to be two ensembles. */
Outcome guess_check_files(const SampleSet *set, const SampleFormat *format, bool is_complex);

/* Whether it has whole numbers that nearly always rise, or any numbers that rise in even steps. */
bool guess_counts_up(Column column);
