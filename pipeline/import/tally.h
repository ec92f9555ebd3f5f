/* What all correlators together show of rows that were never written, and of wrong shifts. */
#pragma once

#include "pipeline/import/array.h"

/* All zeros is empty. */
typedef struct {
    size_t written, fractions, fills;         /* numbers, in the correlators that are not blank */
    size_t total, peaked, strays, first_peak; /* correlators */
    size_t seams, flips; /* where a shift has joined the last slice to the first */
    bool has_holes;
} Tally;

/* Counts a correlator that has been shifted by so many slices. Returns whether it is blank: nothing
 * but what the array has where nothing was written. */
bool tally_count(Tally *tally, const Array *array, Column numbers, size_t shift);

/* Blank correlators may be data, unless the others have fractions and hardly any fill values. */
bool tally_doubts_blanks(const Tally *tally);

/* What is wrong with the shifts of sources that are averaged, and the cure; or NULL. */
const char *tally_misshift(const Tally *tally, const SampleFormat *format);
