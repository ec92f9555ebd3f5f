/* The child process of h5.h. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <hdf5.h>

#include "pipeline/base/memory.h"
#include "pipeline/samples/h5.h"

/* CPU time: this, and a second more for so many bytes of the file, which may be packed. */
enum { LEAST_SECONDS = 4, BYTES_PER_SECOND = 1 << 20, MOST_SECONDS = 120 };

static bool tighten(unsigned resource, rlim_t most)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0)
        return false;
    limit.rlim_cur = most < limit.rlim_cur ? most : limit.rlim_cur;
    return setrlimit(resource, &limit) == 0;
}

static _Noreturn void serve(const char *path, const char *dataset, int channel)
{
    struct stat about;
    const off_t seconds =
        LEAST_SECONDS + (stat(path, &about) == 0 ? about.st_size / BYTES_PER_SECOND : 0);
    const size_t mapped = memory_footprint().mapped;
    FILE *parent = fdopen(channel, "wb");
    H5Answer answer = {FAILED, .fault = "cannot set up a process to read it"};
    if (parent != NULL && dup2(open("/dev/null", O_WRONLY), STDERR_FILENO) >= 0 &&
        signal(SIGXCPU, SIG_DFL) != SIG_ERR && tighten(RLIMIT_CORE, 0) &&
        tighten(RLIMIT_CPU, (rlim_t)(seconds < MOST_SECONDS ? seconds : MOST_SECONDS)) &&
        tighten(RLIMIT_AS, mapped + 4 * (rlim_t)SAMPLES_MAX_BYTES))
        h5_load(path, dataset, &answer);
    const size_t length =
        answer.array.values != NULL && answer.outcome == DONE ? array_length(&answer.array) : 0;
    _exit(parent == NULL || fwrite(&answer, sizeof answer, 1, parent) != 1 ||
          (length > 0 && fwrite(answer.array.values, sizeof(double), length, parent) != length) ||
          fflush(parent) != 0);
}

/* Returns false if the child has not said all that it should. */
static bool receive(FILE *child, H5Answer *answer)
{
    Array *array = &answer->array;
    const bool has_answered = fread(answer, sizeof *answer, 1, child) == 1;
    array->values = NULL;
    answer->dataset[sizeof answer->dataset - 1] = answer->fault[sizeof answer->fault - 1] = '\0';
    if (!has_answered || array->rank > ARRAY_MAX_RANK)
        return false;
    if (answer->outcome != DONE || array_fault(array) != NULL)
        return true;
    const size_t length = array_length(array);
    array->values = memory_allocate(length, sizeof(double));
    return fread(array->values, sizeof(double), length, child) == length;
}

Outcome h5_read(const char *path, const char *dataset, H5Answer *answer)
{
    int ends[2];
    /* The library starts once, however many files there are. Locks fail on many clusters. */
    if (setenv("HDF5_USE_FILE_LOCKING", "FALSE", true) != 0 ||
        H5Eset_auto2(H5E_DEFAULT, NULL, NULL) < 0 || pipe(ends) != 0)
        return failure("%s: cannot start to read it: %s", path, strerror(errno));
    const pid_t process = fork();
    if (process == 0) {
        close(ends[0]);
        serve(path, dataset, ends[1]);
    }
    const int cause = errno;
    close(ends[1]);
    FILE *child = memory_require(fdopen(ends[0], "rb"));
    const bool is_whole = receive(child, answer);
    fclose(child);
    if (process < 0)
        return failure("%s: cannot start a process to read it: %s", path, strerror(cause));
    int status = 0;
    const int killer =
        waitpid(process, &status, 0) == process && WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    if (!is_whole)
        return bad_input("%s: a damaged HDF5 file: the library %s on it", path,
                         killer == SIGXCPU ? "hung" : "crashed");
    if (answer->outcome == FAILED)
        return failure("%s: %s", path, answer->fault);
    return answer->outcome == DONE ? array_check(&answer->array, path)
                                   : bad_input("%s: %s", path, answer->fault);
}
