/* Signs, in the numbers themselves, that a table's rows are not samples or that a column is not
 * data. They never change a reading: they refuse, and name the options that settle it. */
#pragma once

#include "pipeline/samples/samples.h"

typedef enum { COUNTS_NOT, COUNTS_UP, COUNTS_OUT_OF_ORDER } Counting;

/* Whether a column looks like an index, in the rows from `first` on. */
Counting guess_counting(const Samples *samples, size_t column, size_t first);

/* Of a first column that counts. */
Outcome guess_refuse_index(const Samples *samples, Counting counting);

/* Refuses what seems to have one number to a row. */
Outcome guess_check_long(const Samples *samples);

/* Refuses what seems to have a time slice to a row. */
Outcome guess_check_table(const Samples *samples);

/* Refuses files of one column that seem to be a sample each. */
Outcome guess_check_files(const SampleSet *set);
