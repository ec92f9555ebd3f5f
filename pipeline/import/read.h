/* Samples from files as people store them. docs/tables.md has the forms that are understood.
 *
 *     sheet, npy, h5   a file's numbers, as an array with labels
 *     roles            what each axis and column stands for, from the options and from guess
 *     extract          its correlators, each with a replica and a configuration, shifted
 *     tally            what they show together of unwritten rows and wrong shifts
 *     gather           those of all files, sorted and averaged into chains of samples
 *     convert          raw and real samples, of resampled or complex ones
 */
#pragma once

#include "pipeline/import/samples.h"

/* Gives a chain for each replica, all with the same slices. The path "-" is standard input, and a
 * folder stands for its files. The caller frees the set, after a failure too. */
Outcome samples_read(const char *const *paths, size_t count, const SampleFormat *format,
                     SampleSet *set);
