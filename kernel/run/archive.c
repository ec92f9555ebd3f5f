#include "kernel/run/archive.h"

#include <stdlib.h>
#include <string.h>

bool archive_require(Archive *archive, bool valid)
{
    return fault_note(&archive->fault, valid ? NO_FAULT : FAULT_STATE);
}

static bool make_room(Archive *archive)
{
    if (archive->position < archive->size)
        return true;
    const size_t size = archive->size + archive->size / 2 + 1024;
    uint32_t *written = realloc(archive->written, size * sizeof *written);
    if (written == NULL) {
        archive->fault = FAULT_MEMORY;
        return false;
    }
    archive->written = written;
    archive->size = size;
    return true;
}

void archive_word(Archive *archive, uint32_t *word)
{
    if (archive->fault != NO_FAULT)
        return;
    if (archive_reading(archive)) {
        if (archive_require(archive, archive->position < archive->size))
            *word = archive->source[archive->position++];
    } else if (make_room(archive)) {
        archive->written[archive->position++] = *word;
    }
}

void archive_wide(Archive *archive, uint64_t *wide)
{
    uint32_t low = (uint32_t)*wide, high = (uint32_t)(*wide >> 32);
    archive_word(archive, &low);
    archive_word(archive, &high);
    *wide = (uint64_t)high << 32 | low;
}

void archive_real(Archive *archive, double *real)
{
    uint64_t bits = 0;
    memcpy(&bits, real, sizeof bits);
    archive_wide(archive, &bits);
    memcpy(real, &bits, sizeof bits);
}

void archive_rng(Archive *archive, Rng *rng)
{
    for (int32_t i = 0; i < 4; i++)
        archive_wide(archive, &rng->state[i]);
}

void archive_integer(Archive *archive, int32_t *value, int32_t low, int32_t high)
{
    uint32_t word = (uint32_t)*value;
    archive_word(archive, &word);
    if (archive_require(archive, (int32_t)word >= low && (int32_t)word <= high))
        *value = (int32_t)word;
}

void archive_count(Archive *archive, int64_t *count, int64_t high)
{
    uint64_t wide = (uint64_t)*count;
    archive_wide(archive, &wide);
    if (archive_require(archive, wide <= (uint64_t)high))
        *count = (int64_t)wide;
}
