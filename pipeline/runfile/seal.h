/* The seal of a run file: a few lines of text in HDF5's user block, which name the format version
 * and hold the POSIX cksum of all that follows. HDF5 can crash or hang on damage that its own
 * checksums miss, so we verify the seal before HDF5 opens the file. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "pipeline/base/outcome.h"

enum { SEAL_BYTES = 512 };

/* Writes the seal into the first SEAL_BYTES of a file's image, which has `size` bytes in all. */
void seal_apply(char *bytes, size_t size, int32_t version);

/* Whether the path is a regular file that starts with a seal. Reports nothing. */
bool seal_recognize(const char *path);

/* Refuses a file that is no run file, is truncated, has any byte changed, or has a format version
 * above `latest`. */
Outcome seal_verify(const char *path, int32_t latest);
