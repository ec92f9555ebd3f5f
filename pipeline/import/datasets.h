/* The datasets of anybody's HDF5 file, as arrays. Nothing that leads to another file is followed.
 * Only the child process of h5.h calls this. */
#pragma once

#include "pipeline/import/array.h"

typedef Outcome Receiver(const char *dataset, const Array *array, void *context);

/* Hands over each dataset that the format names, or else the only one. No step may take more than
 * `seconds` of CPU time, or SIGPROF ends the process. */
Outcome datasets_load(const char *path, const SampleFormat *format, long seconds, Receiver *receive,
                      void *context);
