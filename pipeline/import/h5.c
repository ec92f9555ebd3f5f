#include "pipeline/import/h5.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <hdf5.h>

#include "pipeline/import/datasets.h"

/* CPU time for a step: this, and a second more for so many bytes of the file, which may be packed.
 */
enum { LEAST_SECONDS = 4, BYTES_PER_SECOND = 1 << 20, MOST_SECONDS = 120 };

/* What the child sends before a dataset's name and numbers. One with no name ends a file, and the
 * child has then reported any fault itself. */
typedef struct {
    Outcome outcome;
    size_t name_length;
    Array array; /* its pointers mean nothing */
} Header;

static Outcome send_array(const char *dataset, const Array *array, void *parent)
{
    const Header header = {DONE, strlen(dataset), *array};
    fwrite(&header, sizeof header, 1, parent);
    fputs(dataset, parent);
    fwrite(array->values, sizeof(double), array_length(array), parent);
    return ferror(parent) ? FAILED : DONE;
}

static void tighten(unsigned resource, rlim_t most)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) == 0 && most < limit.rlim_cur)
        setrlimit(resource, &(struct rlimit){most, limit.rlim_max});
}

static _Noreturn void serve(const SampleFormat *format, int channel)
{
    FILE *paths = fdopen(channel, "rb"), *parent = fdopen(channel, "wb");
    signal(SIGPROF, SIG_DFL);
    tighten(RLIMIT_CORE, 0);
    tighten(RLIMIT_AS, memory_footprint().mapped + 4 * (rlim_t)SAMPLES_MAX_BYTES);
    /* Locks fail on many clusters. */
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", true);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    char *path = NULL;
    for (size_t size = 0;
         paths != NULL && parent != NULL && getdelim(&path, &size, '\0', paths) > 0;) {
        struct stat about;
        const off_t seconds =
            LEAST_SECONDS + (stat(path, &about) == 0 ? about.st_size / BYTES_PER_SECOND : 0);
        const Header end = {
            .outcome = datasets_load(path, format, seconds < MOST_SECONDS ? seconds : MOST_SECONDS,
                                     send_array, parent)};
        fwrite(&end, sizeof end, 1, parent);
        fflush(parent);
    }
    _exit(0);
}

Outcome h5_open(H5Reader *reader, const char *path, const SampleFormat *format)
{
    int ends[2];
    if (reader->channel == NULL && socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0) {
        reader->process = fork();
        close(ends[reader->process != 0]);
        if (reader->process == 0)
            serve(format, ends[1]);
        reader->channel = memory_require(fdopen(ends[0], "rb"));
    }
    return reader->process > 0 &&
                   send(fileno(reader->channel), path, strlen(path) + 1, MSG_NOSIGNAL) > 0
               ? DONE
               : failure("%s: cannot start a process to read it: %s", path, strerror(errno));
}

static Outcome explain_silence(H5Reader *reader, const char *path)
{
    int status = 0;
    shutdown(fileno(reader->channel), SHUT_RDWR);
    const int killer =
        waitpid(reader->process, &status, 0) > 0 && WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    reader->process = 0;
    if (killer == SIGKILL)
        return failure("%s: the process that read it was killed, most likely for lack of memory",
                       path);
    return bad_input("%s: a damaged HDF5 file: the library %s on it", path,
                     killer == SIGPROF || killer == SIGXCPU ? "hung" : "crashed");
}

Outcome h5_next(H5Reader *reader, Array *array, const char **dataset)
{
    Header header;
    *dataset = NULL;
    if (fread(&header, sizeof header, 1, reader->channel) != 1 ||
        header.array.rank > SAMPLES_MAX_RANK)
        return explain_silence(reader, array->name);
    if (header.name_length == 0)
        return header.outcome;
    header.array.name = array->name;
    header.array.words = array->words;
    header.array.values = NULL;
    *array = header.array;
    const size_t length = array_length(array);
    OWNED char *name = memory_allocate(header.name_length + 1, 1);
    if (!memory_try_resize(&array->values, length, sizeof(double)))
        return failure("%s: the table does not fit in memory", array->name);
    if (fread(name, header.name_length, 1, reader->channel) != 1 ||
        fread(array->values, sizeof(double), length, reader->channel) != length)
        return explain_silence(reader, array->name);
    *dataset = dictionary_keep(array->words, name);
    return DONE;
}

void h5_close(H5Reader *reader)
{
    if (reader->process > 0 && kill(reader->process, SIGKILL) == 0)
        waitpid(reader->process, NULL, 0);
    if (reader->channel != NULL)
        fclose(reader->channel);
}
