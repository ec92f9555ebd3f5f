/* The bytes of a file, a pipe or a string, unpacked if they start as gzip does. Memory does not
 * grow with the length of the input. A fault ends the stream early, and stream_check() says why. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "pipeline/base/outcome.h"

enum { STREAM_BYTES = 1 << 16 };

typedef struct {
    const char *noun;  /* what messages call the expected kind of file, such as "spec" */
    size_t line_bytes; /* the longest line that is accepted */
    size_t file_bytes; /* the largest file that is accepted, after unpacking */
} Limits;

typedef struct {
    const char *name;
    Limits limits;
    FILE *file;
    bool is_plain_file; /* the input is a regular file without gzip, which can be opened again by
                           name */
    struct Gzip *gzip;
    size_t total; /* how many bytes have come into the buffer so far */
    bool has_ended;
    char fault[160];
    size_t start, end; /* buffer[start] to buffer[end - 1] have not been read yet */
    uint8_t buffer[STREAM_BYTES];
} Stream;

/* Opens a file and fills the buffer. "-" is standard input. `path` must outlive the stream. */
Outcome stream_open(Stream **stream, const char *path, const Limits *limits);
/* A stream that reads `string`. Both `name` and `string` must outlive the stream. */
Stream *stream_from_string(const char *name, const char *string, const Limits *limits);
void stream_close(Stream *stream);

void stream_refill(Stream *stream);

/* Refills the buffer if needed, and returns how many unread bytes it holds. That is at least
 * `wanted`, which may be up to STREAM_BYTES, unless the stream ends first. */
static inline size_t stream_fill(Stream *stream, size_t wanted)
{
    if (stream->end - stream->start < wanted && !stream->has_ended)
        stream_refill(stream);
    return stream->end - stream->start;
}

/* Reports the fault that ended the stream, if there was one. */
Outcome stream_check(const Stream *stream);
