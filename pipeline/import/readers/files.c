/* Lists the files of folders, recognises each file's format, and calls the reader for it. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pipeline/import/readers/readers.h"

#define FIELDS "; the fields are {config} and {origin} for digits, and {replica} and * for any text"

const char *path_tail(const char *path, const char *pattern)
{
    const char *tail = strchr(path, '\0');
    for (const char *slash = pattern; slash != NULL; slash = strchr(slash + 1, '/')) {
        tail = memrchr(path, '/', (size_t)(tail - path));
        if (tail == NULL)
            return path;
    }
    return tail + 1;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static int compare_entries(const struct dirent **first, const struct dirent **second)
{
    return name_compare((*first)->d_name, (*second)->d_name);
}

/* Adds a file to the list, or else the entries of a folder. `levels` is what remains of --pattern
 * for the folders below, or NULL if no further folder may be entered. */
static Outcome add_path(Reader *reader, const char *path, const char *levels, size_t *left_out)
{
    const char *pattern = reader->format->pattern;
    struct stat about;
    if (levels == NULL || strcmp(path, "-") == 0 || stat(path, &about) != 0 ||
        !S_ISDIR(about.st_mode)) {
        SCOPED(fields_free) Fields fields = {0};
        if (pattern != NULL && !pattern_match(pattern, path_tail(path, pattern), &fields)) {
            ++*left_out;
            return levels != pattern
                       ? DONE
                       : bad_input("%s: its name does not match --pattern '%s'" FIELDS, path,
                                   pattern);
        }
        reader->paths = list_grow(reader->paths, reader->count, sizeof *reader->paths);
        reader->paths[reader->count++] = memory_printf("%s", path);
        return DONE;
    }
    OWNED struct dirent **entries = NULL;
    const int count = scandir(path, &entries, is_visible, compare_entries);
    if (count <= 0)
        return bad_input("%s: cannot read: %s", path,
                         count < 0 ? strerror(errno) : "the folder is empty");
    const char *slash = strchr(path, '\0')[-1] == '/' ? "" : "/", *deeper = strchr(levels, '/');
    Outcome outcome = DONE;
    for (int i = 0; i < count; free(entries[i++])) {
        OWNED char *inner = memory_printf("%s%s%s", path, slash, entries[i]->d_name);
        if (outcome == DONE)
            outcome = add_path(reader, inner, deeper != NULL ? deeper + 1 : NULL, left_out);
    }
    return outcome;
}

#define RESAVE "; save the correlator as text, .npy or HDF5"
#define THROUGH(program) "; unpack it, or pipe it through " program " and give - as the file"

/* The signatures of file formats that we do not read, with what to tell the user. */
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

/* HDF5's signature stands at the start, or after a user block of 512 * 2^n bytes. */
static bool is_hdf5(const Stream *stream)
{
    static const char signature[] = "\211HDF\r\n\032\n";
    char bytes[sizeof signature] = "";
    for (size_t offset = 0;; offset = offset > 0 ? 2 * offset : 512) {
        if (offset >= stream->end &&
            (!stream->is_plain_file || pread(fileno(stream->file), bytes, 8, (off_t)offset) != 8))
            return false;
        if (has_signature(stream, offset, signature) || strcmp(bytes, signature) == 0)
            return true;
    }
}

/* Whether a file is binary: its first kilobyte has several control characters, and is not UTF-16,
 * which has a byte-order mark or zeros in every second byte. */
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

/* Refuses a text or .npy file that is damaged, is in another format, or is given --dataset. */
static Outcome check_stream(const Stream *stream, const SampleFormat *format, bool is_npy)
{
    TRY(stream_check(stream));
    for (size_t i = 0; i < sizeof foreign / sizeof *foreign && !is_npy; i++)
        if (has_signature(stream, foreign[i].offset, foreign[i].signature))
            return bad_input("%s: not a table, but %s", stream->name, foreign[i].advice);
    if (!is_npy && is_binary(stream))
        return bad_input("%s: not a text table, but binary, perhaps raw numbers of an unknown "
                         "shape" RESAVE,
                         stream->name);
    return format->dataset == NULL
               ? DONE
               : bad_input("%s: not an HDF5 file, which --dataset needs", stream->name);
}

static void close_stream(Stream **stream)
{
    stream_close(*stream);
}

static Outcome read_file(Reader *reader, const char *path)
{
    const SampleFormat *format = reader->format;
    /* The limits on a line and a file. A transposed table's lines span all samples, so may be
     * longer. */
    const Limits limits = {"table", format->transpose || format->rank > 0 ? 1 << 28 : 1 << 22,
                           SAMPLES_MAX_BYTES};
    SCOPED(close_stream) Stream *stream = NULL;
    TRY(stream_open(&stream, path, &limits));
    const char *name = dictionary_keep(reader->words, stream->name);
    const bool has_hdf5 = is_hdf5(stream), is_npy = has_signature(stream, 0, NPY_SIGNATURE);
    if (has_hdf5 && !stream->is_plain_file)
        return bad_input(
            "%s: HDF5 cannot be read from a pipe or through gzip; give the file itself", name);
    TRY(has_hdf5 ? DONE : check_stream(stream, format, is_npy));
    if ((has_hdf5 || is_npy) && (format->tag != NULL || format->point != 0))
        return bad_input("%s: an array, but --tag and --decimal are for text", name);
    if (has_hdf5)
        return hdf5_read(reader, name);
    SCOPED(array_free) Array array = {name, .words = reader->words};
    TRY(is_npy ? npy_read(stream, format, &array) : text_table_read(&stream, format, &array));
    return reader->receive(&array, NULL, reader->context);
}

Outcome files_read(Reader *reader, const char *const *paths, size_t count)
{
    const char *pattern = reader->format->pattern;
    size_t left_out = 0;
    for (size_t i = 0; i < count; i++)
        TRY(add_path(reader, paths[i], pattern != NULL ? pattern : "", &left_out));
    if (reader->count == 0)
        return bad_input("%s: no file in it matches --pattern '%s'" FIELDS, *paths, pattern);
    if (left_out > 0)
        report("note: ", "%s: --pattern takes %zu files, and leaves out %zu", *paths, reader->count,
               left_out);
    for (size_t i = 0; i < reader->count; i++)
        TRY(read_file(reader, reader->paths[i]));
    return DONE;
}

void reader_free(Reader *reader)
{
    hdf5_stop_child(reader);
    for (size_t i = 0; i < reader->count; i++)
        free(reader->paths[i]);
    free(reader->paths);
}
