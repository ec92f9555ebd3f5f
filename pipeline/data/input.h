/* A tool's INPUT...: one ensemble, or with --each the points of a scan, each an ensemble. */
#pragma once

#include "pipeline/base/options.h"
#include "pipeline/data/ensemble.h"

/* A tool's options start with those for its kind of input. */
enum { OPTION_EACH, OPTION_KEYS, SCAN_OPTION_COUNT };
enum { OPTION_SKIP = SCAN_OPTION_COUNT, RUN_OPTION_COUNT };
enum {
    OPTION_TAG = RUN_OPTION_COUNT,
    OPTION_COLUMNS,
    OPTION_DECIMAL,
    OPTION_RESAMPLED,
    OPTION_TIME,
    OPTION_VALUE,
    OPTION_CONFIG,
    OPTION_DATASET,
    OPTION_PART,
    OPTION_TRANSPOSE,
    OPTION_STACK,
    OPTION_PATTERN,
    OPTION_AXES,
    OPTION_AVERAGE,
    OPTION_ORIGIN,
    OPTION_ANTIPERIODIC,
    SAMPLE_OPTION_COUNT
};

/* clang-format off */
#define SCAN_OPTIONS                                                                              \
    [OPTION_EACH] = {"each", NULL, "the run files are the points of a scan: combine replicas, "   \
        "and start each row with the keys that differ", 0},                                       \
    [OPTION_KEYS] = {"keys", "KEY,...", "with --each, start each row with these keys, and "       \
        "combine only runs that agree in them", 0}
#define RUN_OPTIONS SCAN_OPTIONS,                                                                 \
    [OPTION_SKIP] = {"skip", "N", "leave out the first N rows of each table or chain", 0}
#define SAMPLE_OPTIONS RUN_OPTIONS,                                                               \
    [OPTION_TAG] = {"tag", "TAG", "read only the rows that start with TAG", 0},                   \
    [OPTION_COLUMNS] = {"columns", "A[:[B][:STEP]]",                                              \
        "read only these columns of a table, counted from 1 with any tag: 3, 2:65, '2:' for "     \
        "all from 2 on, or 1::2 for every second", 0},                                            \
    [OPTION_DECIMAL] = {"decimal", "point|comma", "a table's decimal mark, where in doubt", 0},   \
    [OPTION_RESAMPLED] = {"resampled", "KIND",                                                    \
        "a table's rows are jackknife or bootstrap samples, after a first that is the mean", 0},  \
    [OPTION_TIME] = {"time", "COL",                                                               \
        "in a table with one number to a row, the column of time slices, by number or name", 0},  \
    [OPTION_VALUE] = {"value", "COL", "in such a table, the column of the values", 0},            \
    [OPTION_CONFIG] = {"config", "COL",                                                           \
        "in such a table, the column of the configurations; without it, each file is one "        \
        "sample, or several if t starts again", 0},                                               \
    [OPTION_DATASET] = {"dataset", "NAME", "the samples are this dataset of an HDF5 file, or "    \
        "all that match the fields of --pattern, as in 'conf{config}/t{origin}/pion'", 0},        \
    [OPTION_PART] = {"part", "real|imaginary",                                                    \
        "of complex numbers (default: the real one, if the other is zero within errors)", 0},     \
    [OPTION_TRANSPOSE] = {"transpose", NULL, "a table has one sample to a column", 0},            \
    [OPTION_STACK] = {"stack", NULL, "each file is one sample, as a column of numbers", 0},       \
    [OPTION_PATTERN] = {"pattern", "NAME", "what the files' names say, as in "                    \
        "'pi_t{origin}_*.{config}.h5': the configuration, the source's slice, a {replica}, and "  \
        "with * anything else; what shares a configuration is averaged", 0},                      \
    [OPTION_AXES] = {"axes", "ROLE,...", "what each axis of an array is: replica, config, "       \
        "average, origin, time, part, or a number that picks that index, from 0", 0},             \
    [OPTION_AVERAGE] = {"average", NULL,                                                          \
        "rows that share a configuration and a slice are sources, to be averaged", 0},            \
    [OPTION_ORIGIN] = {"origin", "T",                                                             \
        "the source is at slice T, which becomes t = 0; or T names a column that says where", 0}, \
    [OPTION_ANTIPERIODIC] = {"antiperiodic", NULL,                                                \
        "slices that such a shift wraps around change sign, as for baryons", 0}
/* clang-format on */

#define SAMPLE_HELP                                                                               \
    "INPUT is a run file, or a table of samples as text, gzip, .npy or HDF5, with one sample to " \
    "a row and one time slice or observable to a column unless its header or an option says "     \
    "otherwise. - is standard input, and a folder stands for its files. Several inputs are "      \
    "replicas of one ensemble, or its samples if each holds one. "

/* Adds the rows of one ensemble to the table. `request` is the tool's own. */
typedef Outcome Analysis(const Ensemble *ensemble, const void *request, Table *table);

/* Prints one table for all ensembles. One that fails does not stop the others. */
Outcome input_analyse(const Arguments *arguments, Accept accept, Analysis *analysis,
                      const void *request);
