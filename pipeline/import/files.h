/* Which files there are, and what kind each is. */
#pragma once

#include "pipeline/base/stream.h"

typedef struct {
    size_t count;
    char **paths;
} Files;

/* Puts the files of a folder in its place, in their natural order and without the hidden ones. With
 * a pattern, it takes those that match (a file given by name must), from as many levels of folders
 * as that has. The caller frees the list, after a failure too. */
Outcome files_list(const char *const *paths, size_t count, const char *pattern, Files *files);
void files_free(Files *files);

/* The end of a path that a pattern is about. */
const char *files_tail(const char *path, const char *pattern);

typedef enum { FILE_TEXT, FILE_NPY, FILE_HDF5 } FileKind;

/* Knows a file by its first bytes, and refuses by name what cannot be read. */
Outcome files_recognize(const Stream *stream, FileKind *kind);
