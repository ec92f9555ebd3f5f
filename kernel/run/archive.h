/* A chain's state as 32-bit words. The same calls write and read, so the two cannot drift apart. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "kernel/run/fault.h"
#include "kernel/run/rng.h"

/* A buffer being written or read. To write, start from {0} and free `written` afterwards. To read,
 * give `source` and `size`. */
typedef struct {
    const uint32_t *source;
    uint32_t *written;
    size_t size;
    size_t position;
    Fault fault; /* the first fault, after which every call does nothing */
} Archive;

static inline bool archive_reading(const Archive *archive)
{
    return archive->source != NULL;
}

/* Records FAULT_STATE unless `valid`. Returns whether the archive is still free of faults. */
bool archive_require(Archive *archive, bool valid);

void archive_word(Archive *archive, uint32_t *word);
void archive_wide(Archive *archive, uint64_t *wide);
void archive_real(Archive *archive, double *real);
void archive_rng(Archive *archive, Rng *rng);

/* Saves or restores an integer. One outside its bounds is a fault, and is not stored. */
void archive_integer(Archive *archive, int32_t *value, int32_t low, int32_t high);
void archive_count(Archive *archive, int64_t *count, int64_t high);
