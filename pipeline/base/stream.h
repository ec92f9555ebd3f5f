/* The bytes of a file, a pipe or a string, unpacked if they start as gzip does. Memory does not
 * grow with their number. After a fault they end, and stream_check() tells why. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "pipeline/base/outcome.h"

enum { STREAM_BYTES = 1 << 16 };

typedef struct {
    const char *noun; /* what the file should be: "spec" */
    size_t line_bytes;
    size_t file_bytes; /* when unpacked */
} Limits;

typedef struct {
    const char *name;
    Limits limits;
    FILE *file;
    bool is_plain_file; /* it can be opened again by its name, with the same bytes */
    struct Gzip *gzip;
    size_t total; /* bytes that have come into the buffer */
    bool has_ended;
    char fault[160];
    size_t start, end; /* the bytes of the buffer that wait to be taken */
    uint8_t buffer[STREAM_BYTES];
} Stream;

/* The path "-" is standard input. The path, name and string must outlive the stream, which starts
 * with a full buffer. */
Outcome stream_open(Stream **stream, const char *path, const Limits *limits);
Stream *stream_from_string(const char *name, const char *string, const Limits *limits);
void stream_close(Stream *stream);

void stream_refill(Stream *stream);

/* How many bytes wait: at least `wanted`, up to STREAM_BYTES, unless the stream ends first. */
static inline size_t stream_fill(Stream *stream, size_t wanted)
{
    if (stream->end - stream->start < wanted && !stream->has_ended)
        stream_refill(stream);
    return stream->end - stream->start;
}

Outcome stream_check(const Stream *stream);
