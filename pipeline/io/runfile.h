/* Run files: a run's plan, raw results and final state in HDF5. docs/format.md has the layout. */
#ifndef PIPELINE_IO_RUNFILE_H
#define PIPELINE_IO_RUNFILE_H

#include "kernel/results.h"
#include "pipeline/base/status.h"

/* Whether the path is a regular file that starts as HDF5 files do. Reports nothing. */
bool runfile_recognize(const char *path);

/* Reads a finished run, for results_free() to release. */
Status runfile_read(const char *path, Results *results);

#endif
