/* The readers of users' files: text, .npy and HDF5. Each returns arrays of numbers, and knows
 * nothing of what their axes stand for. */
#pragma once

#include <sys/types.h>

#include "pipeline/base/stream.h"
#include "pipeline/import/readers/array.h"

#define NPY_SIGNATURE "\223NUMPY"

/* A callback for each array that is read. `dataset` is its name in an HDF5 file, or else NULL. */
typedef Outcome Receiver(Array *array, const char *dataset, void *context);

/* The state of reading a list of files. The caller sets the first four fields. */
typedef struct {
    const SampleFormat *format;
    Dictionary *words; /* keeps the names and words of all arrays */
    Receiver *receive;
    void *context;
    size_t count; /* number of files, once folders are expanded */
    char **paths;
    pid_t child;   /* the process that reads HDF5 files, or 0 before the first such file */
    FILE *channel; /* the socket to the process that reads HDF5 files */
} Reader;

/* Calls `reader->receive` on every array of the files. A folder stands for its visible files, in
 * natural order; --pattern chooses among them, and descends as many levels as it has slashes. */
Outcome files_read(Reader *reader, const char *const *paths, size_t count);
void reader_free(Reader *reader);

/* The end of `path` that has as many slashes as `pattern`, and so is to be matched with it. */
const char *path_tail(const char *path, const char *pattern);

/* Reads a text table, whatever its rows and columns stand for. It closes the stream, and sets the
 * pointer to NULL. */
Outcome text_table_read(Stream **stream, const SampleFormat *format, Array *array);

/* Reads one of numpy's .npy files, of versions 1 to 3, as numpy.lib.format describes them. */
Outcome npy_read(Stream *stream, const SampleFormat *format, Array *array);

/* Reads an HDF5 file in a child process, and calls `reader->receive` on each dataset. */
Outcome hdf5_read(Reader *reader, const char *path);
void hdf5_stop_child(Reader *reader);

/* In the child process: calls `receive` on each dataset that --dataset matches, or else on the
 * file's only one. If an HDF5 call takes more than `seconds` of CPU time, SIGPROF ends the
 * process. */
Outcome hdf5_load_datasets(const char *path, const SampleFormat *format, long seconds,
                           Receiver *receive, void *context);
