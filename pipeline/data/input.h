/* A tool's INPUT...: one ensemble, or with --each the points of a scan, each an ensemble. */
#pragma once

#include "pipeline/data/ensemble.h"
#include "pipeline/import/format_options.h"

/* Indices of the command-line options for scans, which come first in every tool's options. */
enum { OPTION_EACH, OPTION_KEYS, SCAN_OPTION_COUNT };
enum { OPTION_SKIP = SCAN_OPTION_COUNT, RUN_OPTION_COUNT };
enum { SAMPLE_OPTION_COUNT = RUN_OPTION_COUNT + FORMAT_OPTION_COUNT };

/* clang-format off */
#define SCAN_OPTIONS                                                                              \
    [OPTION_EACH] = {"each", NULL, "the run files are the points of a scan: combine replicas, "   \
        "and start each row with the keys that differ", FLAG},                                    \
    [OPTION_KEYS] = {"keys", "KEY,...", "with --each, start each row with these keys, and "       \
        "combine only runs that agree in them", LIST}
#define RUN_OPTIONS SCAN_OPTIONS,                                                                 \
    [OPTION_SKIP] = {"skip", "N", "leave out the first N rows of each table or chain",            \
        WHOLE(0, INT32_MAX, 0)}
#define SAMPLE_OPTIONS RUN_OPTIONS, FORMAT_OPTIONS(RUN_OPTION_COUNT)
/* clang-format on */

/* A tool's analysis of one ensemble, which adds rows to `table`. `request` holds its options. */
typedef Outcome Analysis(const Ensemble *ensemble, const void *request, Table *table);

/* Runs `analysis` on each ensemble, and prints one table. A failure does not stop the others. */
Outcome input_analyse(const Arguments *arguments, Accept accept, Analysis *analysis,
                      const void *request);
