#include "pipeline/base/stream.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include <zlib.h>

#include "pipeline/base/memory.h"

/* The state of unpacking. zlib's gzread() would silently ignore bytes after the packed data. */
typedef struct Gzip {
    z_stream state;
    bool is_between_members;
    uint8_t packed[STREAM_BYTES];
} Gzip;

enum { GZIP_WINDOW = 16 + MAX_WBITS };

#define FAULT(stream, ...) snprintf((stream)->fault, sizeof(stream)->fault, __VA_ARGS__)

static void check_size(Stream *stream, uintmax_t size)
{
    if (size > stream->limits.file_bytes)
        FAULT(stream, "too large for a %s%s; the limit is %zu MiB", stream->limits.noun,
              stream->gzip != NULL ? " when unpacked" : "", stream->limits.file_bytes >> 20);
}

static size_t read_file(Stream *stream, uint8_t *bytes, size_t room)
{
    const size_t count = fread(bytes, 1, room, stream->file);
    if (ferror(stream->file))
        FAULT(stream, "cannot read: %s", strerror(errno));
    return count;
}

static size_t unpack(Stream *stream, uint8_t *bytes, size_t room)
{
    Gzip *gzip = stream->gzip;
    z_stream *state = &gzip->state;
    state->next_out = bytes;
    state->avail_out = (uInt)room;
    while (state->avail_out > 0 && *stream->fault == '\0') {
        if (state->avail_in == 0) {
            state->next_in = gzip->packed;
            state->avail_in = (uInt)read_file(stream, gzip->packed, sizeof gzip->packed);
        }
        if (state->avail_in == 0 && gzip->is_between_members)
            break;
        /* Skip zero bytes after the gzip data, with which tapes and tar pad a file. */
        if (gzip->is_between_members && *state->next_in == 0) {
            state->next_in++;
            state->avail_in--;
            continue;
        }
        const int status = inflate(state, Z_NO_FLUSH);
        memory_require(status == Z_MEM_ERROR ? NULL : state);
        gzip->is_between_members = status == Z_STREAM_END && inflateReset(state) == Z_OK;
        if (status != Z_OK && !gzip->is_between_members && *stream->fault == '\0')
            FAULT(stream, "damaged gzip: %s", state->msg != NULL ? state->msg : "it is cut short");
    }
    return room - state->avail_out;
}

void stream_refill(Stream *stream)
{
    const size_t waiting = stream->end - stream->start, room = STREAM_BYTES - waiting;
    memmove(stream->buffer, stream->buffer + stream->start, waiting);
    const size_t count =
        (stream->gzip != NULL ? unpack : read_file)(stream, stream->buffer + waiting, room);
    stream->start = 0;
    stream->end = waiting + count;
    stream->total += count;
    check_size(stream, stream->total);
    stream->has_ended = count < room || *stream->fault != '\0';
}

static void start_unpacking(Stream *stream)
{
    Gzip *gzip = stream->gzip = memory_allocate(1, sizeof *gzip);
    gzip->state.next_in = memcpy(gzip->packed, stream->buffer, stream->end);
    gzip->state.avail_in = (uInt)stream->end;
    memory_require(inflateInit2(&gzip->state, GZIP_WINDOW) == Z_OK ? gzip : NULL);
    stream->total = stream->end = 0;
    stream_refill(stream);
}

/* Unpacks a gzip file once and rewinds it. That finds damage, or a small file that unpacks to a
 * huge one, before the caller stores any of the contents. */
static void test_unpacking(Stream *stream, off_t origin)
{
    while (!stream->has_ended) {
        stream->start = stream->end;
        stream_refill(stream);
    }
    if (*stream->fault == '\0' && fseeko(stream->file, origin, SEEK_SET) != 0)
        FAULT(stream, "cannot read: %s", strerror(errno));
    stream->total = stream->start = stream->end = 0;
    stream_refill(stream);
}

static Stream *create(const char *name, FILE *file, const Limits *limits)
{
    Stream *stream = memory_allocate(1, sizeof *stream);
    stream->name = name;
    stream->limits = *limits;
    stream->file = file;
    stream_refill(stream);
    return stream;
}

Outcome stream_open(Stream **stream, const char *path, const Limits *limits)
{
    const bool is_standard = strcmp(path, "-") == 0;
    FILE *file = is_standard ? stdin : fopen(path, "rb");
    *stream = NULL;
    if (file == NULL)
        return bad_input("%s: cannot open: %s", path, strerror(errno));
    struct stat about;
    const bool is_regular = fstat(fileno(file), &about) == 0 && S_ISREG(about.st_mode);
    const off_t origin = is_regular ? ftello(file) : 0;
    Stream *opened = *stream = create(is_standard ? "standard input" : path, file, limits);
    if (opened->end >= 2 && opened->buffer[0] == 0x1F && opened->buffer[1] == 0x8B)
        start_unpacking(opened);
    if (is_regular && opened->gzip != NULL && !opened->has_ended)
        test_unpacking(opened, origin);
    opened->is_plain_file = is_regular && !is_standard && opened->gzip == NULL;
    if (is_regular && opened->gzip == NULL)
        check_size(opened, (uintmax_t)about.st_size);
    return DONE;
}

Stream *stream_from_string(const char *name, const char *string, const Limits *limits)
{
    /* fmemopen() fails on an empty buffer in some C libraries. */
    string = *string != '\0' ? string : "\n";
    return create(name, memory_require(fmemopen((void *)string, strlen(string), "r")), limits);
}

void stream_close(Stream *stream)
{
    if (stream == NULL)
        return;
    if (stream->file != stdin)
        fclose(stream->file);
    if (stream->gzip != NULL)
        inflateEnd(&stream->gzip->state);
    free(stream->gzip);
    free(stream);
}

Outcome stream_check(const Stream *stream)
{
    return *stream->fault == '\0' ? DONE : bad_input("%s: %s", stream->name, stream->fault);
}
