/* The options that say how to read a user's file of samples. */
#pragma once

#include "pipeline/base/options.h"
#include "pipeline/import/samples.h"

enum {
    FORMAT_TAG,
    FORMAT_COLUMNS,
    FORMAT_DECIMAL,
    FORMAT_RESAMPLED,
    FORMAT_TIME,
    FORMAT_VALUE,
    FORMAT_CONFIG,
    FORMAT_DATASET,
    FORMAT_PART,
    FORMAT_TRANSPOSE,
    FORMAT_STACK,
    FORMAT_PATTERN,
    FORMAT_AXES,
    FORMAT_AVERAGE,
    FORMAT_ORIGIN,
    FORMAT_ANTIPERIODIC,
    FORMAT_OPTION_COUNT
};

/* The declarations of these options, for a program's list of options from the index `first` on. */
/* clang-format off */
#define FORMAT_OPTIONS(first)                                                                     \
    [(first) + FORMAT_TAG] = {"tag", "TAG", "read only the rows that start with TAG",             \
        NONEMPTY("a tag")},                                                                       \
    [(first) + FORMAT_COLUMNS] = {"columns", "A[:[B][:STEP]]",                                    \
        "read only these columns of a table, counted from 1 with any tag: 3, 2:65, '2:' for "     \
        "all from 2 on, or 1::2 for every second", STRIDE(1)},                                    \
    [(first) + FORMAT_DECIMAL] = {"decimal", "point|comma",                                       \
        "a table's decimal mark, where in doubt", CHOICE("point", "comma")},                      \
    [(first) + FORMAT_RESAMPLED] = {"resampled", "KIND",                                          \
        "a table's rows are jackknife or bootstrap samples, after a first that is the mean",      \
        CHOICE("jackknife", "bootstrap")},                                                        \
    [(first) + FORMAT_TIME] = {"time", "COL",                                                     \
        "in a table with one number to a row, the column of time slices, by number or name",      \
        NONEMPTY("a name")},                                                                      \
    [(first) + FORMAT_VALUE] = {"value", "COL", "in such a table, the column of the values",      \
        NONEMPTY("a name")},                                                                      \
    [(first) + FORMAT_CONFIG] = {"config", "COL",                                                 \
        "in such a table, the column of the configurations; without it, each file is one "        \
        "sample, or several if t starts again", NONEMPTY("a name")},                              \
    [(first) + FORMAT_DATASET] = {"dataset", "NAME",                                              \
        "the samples are this dataset of an HDF5 file, or all that match the fields of "          \
        "--pattern, as in 'conf{config}/t{origin}/pion'", NONEMPTY("a name")},                    \
    [(first) + FORMAT_PART] = {"part", "real|imaginary",                                          \
        "of complex numbers (default: the real one, if the other is zero within errors)",         \
        CHOICE("real", "imaginary")},                                                             \
    [(first) + FORMAT_TRANSPOSE] = {"transpose", NULL, "a table has one sample to a column",      \
        FLAG},                                                                                    \
    [(first) + FORMAT_STACK] = {"stack", NULL, "each file is one sample, as a column of numbers", \
        FLAG},                                                                                    \
    [(first) + FORMAT_PATTERN] = {"pattern", "NAME",                                              \
        "what the files' names say, as in 'pi_t{origin}_*.{config}.h5': the configuration, "      \
        "the source's slice, a {replica}, and with * anything else; what shares a "               \
        "configuration is averaged", NONEMPTY("a name"), .is_newer = true},                       \
    [(first) + FORMAT_AXES] = {"axes", "ROLE,...",                                                \
        "what each axis of an array is: replica, config, average, origin, time, part, or a "      \
        "number that picks that index, from 0", LIST, .is_newer = true},                          \
    [(first) + FORMAT_AVERAGE] = {"average", NULL,                                                \
        "rows that share a configuration and a slice are sources, to be averaged",                \
        FLAG, .is_newer = true},                                                                  \
    [(first) + FORMAT_ORIGIN] = {"origin", "T",                                                   \
        "the source is at slice T, which becomes t = 0; or T names a column that says where",     \
        NONEMPTY("a name"), .high = SAMPLES_MAX_COLUMNS - 1, .is_newer = true},                   \
    [(first) + FORMAT_ANTIPERIODIC] = {"antiperiodic", NULL,                                      \
        "slices that such a shift wraps around change sign, as for baryons",                      \
        FLAG, .is_newer = true}
/* clang-format on */

#define SAMPLE_HELP                                                                               \
    "INPUT is a run file, or a table of samples as text, gzip, .npy or HDF5, with one sample to " \
    "a row and one time slice or observable to a column unless its header or an option says "     \
    "otherwise. - is standard input, and a folder stands for its files. Several inputs are "      \
    "replicas of one ensemble, or its samples if each holds one. "

/* Fills `format`, whose `skip` is set already, from the options FORMAT_OPTIONS(first). Rejects
 * options that contradict each other. */
void format_options_read(const Arguments *arguments, size_t first, SampleFormat *format);
