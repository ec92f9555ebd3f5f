/* A dataset of anybody's HDF5 file. Nothing that leads to another file is followed.
 *
 * HDF5 can crash or hang on a damaged file, and such a file has no seal to vouch for it. So the
 * library meets it only in a child process, with limits on time and memory. */
#pragma once

#include "pipeline/samples/array.h"

typedef struct {
    Outcome outcome;
    char dataset[1024];
    char fault[4096];
    Array array;
} H5Answer;

/* Takes the dataset of that name, or with NULL the only one. The caller frees the array's values,
 * after a failure too. */
Outcome h5_read(const char *path, const char *dataset, H5Answer *answer);

/* The child's part: it prints nothing and closes nothing, and leaves the shape unread if that has a
 * fault. */
void h5_load(const char *path, const char *dataset, H5Answer *answer);
