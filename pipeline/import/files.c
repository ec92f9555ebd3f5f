#include "pipeline/import/files.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pipeline/base/memory.h"
#include "pipeline/import/names.h"
#include "pipeline/import/npy.h"

#define FIELDS "; the fields are {config} and {origin} for digits, and {replica} and * for any text"

const char *files_tail(const char *path, const char *pattern)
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

/* `levels` is what remains of the pattern's folders, or NULL once a folder counts as a file. */
static Outcome add_path(Files *files, const char *path, const char *pattern, const char *levels,
                        size_t *left_out)
{
    struct stat about;
    if (levels == NULL || strcmp(path, "-") == 0 || stat(path, &about) != 0 ||
        !S_ISDIR(about.st_mode)) {
        SCOPED(fields_free) Fields fields = {0};
        if (pattern != NULL && !pattern_match(pattern, files_tail(path, pattern), &fields)) {
            ++*left_out;
            return levels != pattern
                       ? DONE
                       : bad_input("%s: its name does not match --pattern '%s'" FIELDS, path,
                                   pattern);
        }
        if ((files->count & (files->count + 1)) == 0)
            files->paths = memory_resize(files->paths, 2 * files->count + 1, sizeof *files->paths);
        files->paths[files->count++] = memory_printf("%s", path);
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
            outcome = add_path(files, inner, pattern, deeper != NULL ? deeper + 1 : NULL, left_out);
    }
    return outcome;
}

Outcome files_list(const char *const *paths, size_t count, const char *pattern, Files *files)
{
    size_t left_out = 0;
    for (size_t i = 0; i < count; i++)
        TRY(add_path(files, paths[i], pattern, pattern != NULL ? pattern : "", &left_out));
    if (files->count == 0)
        return bad_input("%s: no file in it matches --pattern '%s'" FIELDS, *paths, pattern);
    if (left_out > 0)
        report("note: ", "%s: --pattern takes %zu files, and leaves out %zu", *paths, files->count,
               left_out);
    return DONE;
}

void files_free(Files *files)
{
    for (size_t i = 0; i < files->count; i++)
        free(files->paths[i]);
    free(files->paths);
}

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

/* A block of the user's own may come first, of 512 bytes times any power of two. */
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

Outcome files_recognize(const Stream *stream, FileKind *kind)
{
    *kind = is_hdf5(stream)                           ? FILE_HDF5
            : has_signature(stream, 0, NPY_SIGNATURE) ? FILE_NPY
                                                      : FILE_TEXT;
    if (*kind == FILE_HDF5)
        return stream->is_plain_file ? DONE
                                     : bad_input("%s: HDF5 cannot be read from a pipe or through "
                                                 "gzip; give the file itself",
                                                 stream->name);
    TRY(stream_check(stream));
    if (*kind == FILE_NPY)
        return DONE;
    for (size_t i = 0; i < sizeof foreign / sizeof *foreign; i++)
        if (has_signature(stream, foreign[i].offset, foreign[i].signature))
            return bad_input("%s: not a table, but %s", stream->name, foreign[i].advice);
    return !is_binary(stream) ? DONE
                              : bad_input("%s: not a text table, but binary, perhaps raw numbers "
                                          "of an unknown shape" RESAVE,
                                          stream->name);
}
