/* Run files: a run's parameters, raw results and final state in HDF5. A checkpoint is the file of a
 * run that is not finished. docs/format.md has the layout. */
#pragma once

#include "pipeline/spec/fingerprint.h"

enum { RUNFILE_VERSION = 3 };

/* The whole content of a run file or checkpoint. */
typedef struct {
    Results results;
    bool finished;
    Fingerprint fingerprint; /* hashes that identify the kernel that made the numbers */
    int64_t steps_done;      /* steps made by each chain, thermalisation included */
    uint32_t *state;         /* the chains' state, from simulation_save() */
    size_t state_words;
} Run;

/* Reads a finished run, for results_free() to release. If the run searched for mu or the source,
 * the plan holds the value that it found. */
Outcome runfile_read(const char *path, Results *results);

/* Reads a finished run or a checkpoint with its state, for run_free() to release. */
Outcome runfile_load(const char *path, Run *run);
void run_free(Run *run);

/* Encodes a run as the bytes of its file, which the caller frees. Equal runs give equal bytes.
 * `path` is only for messages. */
Outcome runfile_encode(const char *path, const Run *run, char **bytes, size_t *size);

/* An estimate of the finished run's file size, in bytes. */
double runfile_size(const Plan *plan);
