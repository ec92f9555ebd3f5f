#include "pipeline/samples/formats.h"

#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/samples/guess.h"
#include "pipeline/samples/h5.h"
#include "pipeline/samples/long.h"
#include "pipeline/samples/npy.h"
#include "pipeline/samples/wide.h"

static const Limits LIMITS = {"table", .line_bytes = 1 << 22, .file_bytes = SAMPLES_MAX_BYTES};

#define RESAVE "; save the correlator as text, .npy or HDF5"
#define THROUGH(program) "; unpack it, or pipe it through " program " and give - as the file"

/* Formats that are known, but not read. */
static const struct {
    size_t offset;
    const char *signature, *advice;
} foreign[] = {
    {0, "PK\3\4",
     "a zip archive, such as .npz or .xlsx; unzip it and give the .npy file, or save it as text"},
    {4, "1AY&SY", "packed by bzip2" THROUGH("bzcat")},
    {0, "\3757zXZ", "packed by xz" THROUGH("xzcat")},
    {0, "\50\265\57\375", "packed by zstd" THROUGH("zstdcat")},
    {0, "\37\213", "packed twice by gzip" THROUGH("zcat")},
    {257, "ustar", "a tar archive; unpack it, and give its files or their folder"},
    {0, "RDX2\n", "R data" RESAVE},
    {0, "RDX3\n", "R data" RESAVE},
    {0, "\200\2", "a Python pickle" RESAVE},
    {0, "\200\3", "a Python pickle" RESAVE},
    {0, "\200\4\225", "a Python pickle" RESAVE},
    {0, "\200\5\225", "a Python pickle" RESAVE},
    {0, "MATLAB 5.0", "MATLAB data" RESAVE},
    {0, "PAR1\25", "a Parquet table" RESAVE},
    {0, "\105\147\211\253", "a LIME record" RESAVE},
    {0, "<?xml", "XML" RESAVE},
    {0, "{\"", "JSON" RESAVE},
    {0, "{\n", "JSON" RESAVE},
};

static bool has_signature(const Stream *stream, size_t offset, const char *signature)
{
    return offset + strlen(signature) <= stream->end &&
           memcmp(stream->buffer + offset, signature, strlen(signature)) == 0;
}

/* A block of the user's own may come first. */
static bool is_hdf5(const Stream *stream)
{
    size_t offset = 0;
    while (offset < stream->end && !has_signature(stream, offset, "\211HDF\r\n\032\n"))
        offset = offset > 0 ? 2 * offset : 512;
    return offset < stream->end;
}

/* Text has control characters only as UTF-16, with a mark or with zeros on one side. A stray one,
 * or a blank file, is better reported by its line. */
static bool is_binary(const Stream *stream)
{
    const size_t count = stream->end < 1024 ? stream->end : 1024;
    size_t controls = 0, zeros[2] = {0};
    for (size_t i = 0; i < count; i++) {
        const uint8_t byte = stream->buffer[i];
        controls += byte > 0 && (byte < '\t' || (byte > '\r' && byte < ' '));
        zeros[i % 2] += byte == 0;
    }
    const size_t surplus = zeros[0] > zeros[1] ? zeros[0] - zeros[1] : zeros[1] - zeros[0];
    return controls >= 4 && 4 * surplus < count && !has_signature(stream, 0, "\377\376") &&
           !has_signature(stream, 0, "\376\377");
}

static Outcome check_text(const Stream *stream)
{
    TRY(stream_check(stream));
    for (size_t i = 0; i < sizeof foreign / sizeof *foreign; i++)
        if (has_signature(stream, foreign[i].offset, foreign[i].signature))
            return bad_input("%s: not a table, but %s", stream->name, foreign[i].advice);
    return !is_binary(stream) ? DONE
                              : bad_input("%s: not a text table, but binary, perhaps raw numbers "
                                          "of an unknown shape" RESAVE,
                                          stream->name);
}

static Outcome read_text(Stream *stream, const SampleFormat *format, bool is_alone,
                         Samples *samples)
{
    SCOPED(sheet_close) Sheet sheet;
    TRY(sheet_open(&sheet, stream, format));
    return (long_recognize(&sheet, is_alone) ? long_read : wide_read)(&sheet, samples);
}

static Outcome take_array(const Array *array, const SampleFormat *format, Samples *samples)
{
    TRY(array_to_samples(array, format, samples));
    if (format_is_long(format))
        return long_regroup(format, samples);
    if (format->first_column > 0 || format->transpose)
        return DONE;
    TRY(guess_check_long(samples));
    const Counting counting = guess_counting(samples, 0, format->skip);
    return counting == COUNTS_NOT ? DONE : guess_refuse_index(samples, counting);
}

static Outcome read_npy(Stream *stream, const SampleFormat *format, Samples *samples)
{
    Array array = {0};
    Outcome outcome = npy_read(stream, &array);
    outcome = outcome == DONE ? take_array(&array, format, samples) : outcome;
    free(array.values);
    return outcome;
}

static Outcome read_hdf5(const Stream *stream, const SampleFormat *format, Samples *samples)
{
    if (!stream->is_plain_file)
        return bad_input(
            "%s: HDF5 cannot be read from a pipe or through gzip; give the file itself",
            stream->name);
    H5Answer answer = {0};
    Outcome outcome = h5_read(stream->name, format->dataset, &answer);
    memory_append(&samples->reading, " --dataset %s", answer.dataset);
    outcome = outcome == DONE ? take_array(&answer.array, format, samples) : outcome;
    free(answer.array.values);
    return outcome;
}

Outcome formats_read(const char *path, const SampleFormat *format, bool is_alone, Samples *samples)
{
    Stream *stream = NULL;
    TRY(stream_open(&stream, path, &LIMITS));
    samples->name = memory_printf("%s", stream->name);
    Outcome outcome = DONE;
    if (is_hdf5(stream))
        outcome = read_hdf5(stream, format, samples);
    else if (format->dataset != NULL)
        outcome = bad_input("%s: not an HDF5 file, which --dataset needs", stream->name);
    else if (has_signature(stream, 0, NPY_SIGNATURE))
        outcome = read_npy(stream, format, samples);
    else if ((outcome = check_text(stream)) == DONE)
        return read_text(stream, format, is_alone, samples);
    stream_close(stream);
    return outcome;
}
