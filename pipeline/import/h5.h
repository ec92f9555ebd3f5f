/* HDF5 can crash or hang on a damaged file, and such a file has no seal to vouch for it. So the
 * library meets it only in a child process, with limits on time and memory. One child serves all
 * files of a command. */
#pragma once

#include <stdio.h>
#include <sys/types.h>

#include "pipeline/import/array.h"

/* All zeros has no child yet. */
typedef struct {
    pid_t process;
    FILE *channel;
} H5Reader;

Outcome h5_open(H5Reader *reader, const char *path, const SampleFormat *format);

/* The file's next dataset, whose name is in the array's dictionary; or NULL after the last. */
Outcome h5_next(H5Reader *reader, Array *array, const char **dataset);
void h5_close(H5Reader *reader);
