/* A tool's INPUT...: one ensemble, or with --each the points of a scan, each an ensemble. */
#pragma once

#include "pipeline/data/ensemble.h"
#include "pipeline/import/format_options.h"

/* A tool's options start with those for its kind of input. */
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

/* Adds the rows of one ensemble to the table. `request` is the tool's own. */
typedef Outcome Analysis(const Ensemble *ensemble, const void *request, Table *table);

/* Runs `analysis` on each ensemble, and prints one table. A failure does not stop the others. */
Outcome input_analyse(const Arguments *arguments, Accept accept, Analysis *analysis,
                      const void *request);
