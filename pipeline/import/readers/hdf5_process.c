/* The HDF5 library can crash or hang on a damaged file, and users' files have no checksum. So a
 * child process reads them, with limits on time and memory, and sends the arrays over a socket. */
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

#include "pipeline/import/readers/readers.h"

/* One call of HDF5 may take LEAST_SECONDS of CPU time, and a second more for each MiB of the file,
 * which may be compressed. A call that takes longer counts as a hang. */
enum { LEAST_SECONDS = 4, BYTES_PER_SECOND = 1 << 20, MOST_SECONDS = 120 };

/* The child sends this header before each dataset's name and numbers. A header with a name of
 * length 0 ends a file; the child has then reported any fault itself. */
typedef struct {
    Outcome outcome;
    size_t name_length;
    Array array; /* only the shape and flags are valid in the parent, not the pointers */
} Header;

static Outcome send_array(Array *array, const char *dataset, void *parent)
{
    const Header header = {DONE, strlen(dataset), *array};
    fwrite(&header, sizeof header, 1, parent);
    fputs(dataset, parent);
    fwrite(array->values, sizeof(double), array_length(array), parent);
    return ferror(parent) ? FAILED : DONE;
}

static void lower_limit(unsigned resource, rlim_t most)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) == 0 && most < limit.rlim_cur)
        setrlimit(resource, &(struct rlimit){most, limit.rlim_max});
}

/* The child's main loop: reads paths from the socket, and answers each with the file's datasets. */
static _Noreturn void serve(const SampleFormat *format, int channel)
{
    FILE *paths = fdopen(channel, "rb"), *parent = fdopen(channel, "wb");
    signal(SIGPROF, SIG_DFL);
    lower_limit(RLIMIT_CORE, 0);
    lower_limit(RLIMIT_AS, memory_footprint().mapped + 4 * (rlim_t)SAMPLES_MAX_BYTES);
    /* HDF5's file locks fail on the file systems of many clusters. */
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", true);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    char *path = NULL;
    for (size_t size = 0;
         paths != NULL && parent != NULL && getdelim(&path, &size, '\0', paths) > 0;) {
        struct stat about;
        const off_t seconds =
            LEAST_SECONDS + (stat(path, &about) == 0 ? about.st_size / BYTES_PER_SECOND : 0);
        const Header end = {
            .outcome = hdf5_load_datasets(
                path, format, seconds < MOST_SECONDS ? seconds : MOST_SECONDS, send_array, parent)};
        fwrite(&end, sizeof end, 1, parent);
        fflush(parent);
    }
    _exit(0);
}

/* Sends a path to the child, which is started for the first HDF5 file and serves all of them. */
static Outcome ask_child(Reader *reader, const char *path)
{
    int ends[2];
    if (reader->channel == NULL && socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0) {
        reader->child = fork();
        close(ends[reader->child != 0]);
        if (reader->child == 0)
            serve(reader->format, ends[1]);
        reader->channel = memory_require(fdopen(ends[0], "rb"));
    }
    return reader->child > 0 &&
                   send(fileno(reader->channel), path, strlen(path) + 1, MSG_NOSIGNAL) > 0
               ? DONE
               : failure("%s: cannot start a process to read it: %s", path, strerror(errno));
}

/* Reports why the child has stopped answering. */
static Outcome explain_silence(Reader *reader, const char *path)
{
    int status = 0;
    shutdown(fileno(reader->channel), SHUT_RDWR);
    const int killer =
        waitpid(reader->child, &status, 0) > 0 && WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    reader->child = 0;
    if (killer == SIGKILL)
        return failure("%s: the process that read it was killed, most likely for lack of memory",
                       path);
    return bad_input("%s: a damaged HDF5 file: the library %s on it", path,
                     killer == SIGPROF || killer == SIGXCPU ? "hung" : "crashed");
}

Outcome hdf5_read(Reader *reader, const char *path)
{
    TRY(ask_child(reader, path));
    for (Header header; fread(&header, sizeof header, 1, reader->channel) == 1 &&
                        header.array.rank <= SAMPLES_MAX_RANK;) {
        if (header.name_length == 0)
            return header.outcome;
        SCOPED(array_free) Array array = header.array;
        array.name = path;
        array.words = reader->words;
        array.values = NULL;
        const size_t length = array_length(&array);
        OWNED char *dataset = memory_allocate(header.name_length + 1, 1);
        if (!memory_try_resize(&array.values, length, sizeof(double)))
            return failure("%s: the table does not fit in memory", path);
        if (fread(dataset, header.name_length, 1, reader->channel) != 1 ||
            fread(array.values, sizeof(double), length, reader->channel) != length)
            break;
        TRY(reader->receive(&array, dataset, reader->context));
    }
    return explain_silence(reader, path);
}

void hdf5_stop_child(Reader *reader)
{
    if (reader->child > 0 && kill(reader->child, SIGKILL) == 0)
        waitpid(reader->child, NULL, 0);
    if (reader->channel != NULL)
        fclose(reader->channel);
}
