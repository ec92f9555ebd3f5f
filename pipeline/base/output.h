/* Writes files so that a crash, a full disk or a rival process leaves either the old file or the
 * whole new one: the bytes go to PATH.tmp-XXXXXXXX, are synced, and are then renamed to PATH. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "pipeline/base/outcome.h"

/* OUTPUT_NEW fails if the file exists, and OUTPUT_REPLACE overwrites it. */
typedef enum { OUTPUT_NEW, OUTPUT_REPLACE } OutputMode;

bool output_exists(const char *path);

/* Finds out now whether `copies` files of `size` bytes can be written at and beside the path. */
Outcome output_probe(const char *path, double size, int32_t copies);

Outcome output_write(const char *path, const char *bytes, size_t size, OutputMode mode);

/* Removes the temporary files that killed writers of the path have left. */
void output_sweep(const char *path);

/* A lock on PATH.lock, which is released when its process ends. The lock only saves a second
 * process from repeating the first one's work. No file's integrity rests on it, since some file
 * systems have no locks. */
typedef struct {
    char *path;
    int file;
    bool held; /* false on a file system that has no locks */
} OutputLock;

Outcome output_lock(OutputLock *lock, const char *path);
void output_unlock(OutputLock *lock);
