#include "pipeline/base/output.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pipeline/base/memory.h"

#define TEMPORARY_MARK ".tmp-"
enum { TEMPORARY_DIGITS = 8 };

typedef struct {
    char *path;
    int file; /* the descriptor; negative, with errno set, if the file could not be made */
} Temporary;

/* Creates PATH.tmp-XXXXXXXX. mkstemp() would ignore the umask and the folder's default ACL. */
static Temporary temporary_create(const char *path)
{
    uint32_t tag = 0;
    if (getentropy(&tag, sizeof tag) != 0)
        tag = (uint32_t)getpid();
    char *name = memory_printf("%s" TEMPORARY_MARK "%0*" PRIx32, path, TEMPORARY_DIGITS, tag);
    return (Temporary){name, open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)};
}

static void temporary_remove(Temporary *temporary)
{
    if (temporary->file >= 0)
        unlink(temporary->path);
    free(temporary->path);
}

static const char *file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

static DIR *open_folder(const char *path)
{
    OWNED char *name = memory_printf("%.*s.", (int)(file_name(path) - path), path);
    DIR *folder = opendir(name);
    return folder;
}

static Outcome cannot_write(const char *path, int error)
{
    return failure("%s: cannot write: %s", path, strerror(error));
}

bool output_exists(const char *path)
{
    struct stat info;
    return lstat(path, &info) == 0;
}

/* Reserves disk space for `copies` files at once, and gives it back. Returns 0 or an errno. */
static int reserve(const char *path, off_t size, int32_t copies)
{
    Temporary temporary = temporary_create(path);
    int error = temporary.file < 0 ? errno : posix_fallocate(temporary.file, 0, size);
    if (temporary.file >= 0 && (error == EOPNOTSUPP || error == EINVAL))
        error = 0; /* This file system cannot reserve space in advance. */
    if (error == 0 && copies > 1)
        error = reserve(path, size, copies - 1);
    if (temporary.file >= 0)
        close(temporary.file);
    temporary_remove(&temporary);
    return error;
}

/* Refuses a folder or a device as output: renaming a file onto /dev/null would replace it. */
static Outcome check_kind(const char *path)
{
    struct stat info;
    if (*file_name(path) == '\0' || (stat(path, &info) == 0 && !S_ISREG(info.st_mode)))
        return bad_input("%s: the output must be a file, not a folder or a device", path);
    return DONE;
}

Outcome output_probe(const char *path, double size, int32_t copies)
{
    if (check_kind(path) != DONE)
        return BAD_INPUT;
    const int error = reserve(path, (off_t)size, copies);
    if (error == ENOSPC || error == EDQUOT || error == EFBIG)
        return failure("%s: cannot write: %s (it needs about %.2f MB)", path, strerror(error),
                       copies * size / 1e6);
    return error == 0 ? DONE : cannot_write(path, error);
}

/* Writes the bytes, syncs the file and closes it. Returns 0 or an errno. */
static int fill(int file, const char *bytes, size_t size)
{
    int error = 0;
    for (size_t done = 0; done < size && error == 0;) {
        const ssize_t written = write(file, bytes + done, size - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            error = errno;
    }
    if (error == 0 && fsync(file) != 0 && errno != EINVAL)
        error = errno;
    return close(file) != 0 && error == 0 ? errno : error;
}

/* Gives the temporary file its final name, and returns 0 or an errno. Unlike rename(), link() never
 * replaces a file, but not every file system has links. */
static int publish(const char *temporary, const char *path, OutputMode mode)
{
    if (mode == OUTPUT_NEW && link(temporary, path) == 0)
        return 0;
    if (mode == OUTPUT_NEW && output_exists(path))
        return EEXIST;
    return rename(temporary, path) == 0 ? 0 : errno;
}

/* Syncs the path's folder, so that a new file's name survives a power cut. */
static void sync_folder(const char *path)
{
    DIR *folder = open_folder(path);
    if (folder != NULL) {
        fsync(dirfd(folder));
        closedir(folder);
    }
}

Outcome output_write(const char *path, const char *bytes, size_t size, OutputMode mode)
{
    Temporary temporary = temporary_create(path);
    int error = temporary.file < 0 ? errno : fill(temporary.file, bytes, size);
    if (error == 0)
        error = publish(temporary.path, path, mode);
    temporary_remove(&temporary);
    if (error != 0)
        return cannot_write(path, error);
    sync_folder(path);
    return DONE;
}

void output_sweep(const char *path)
{
    DIR *folder = open_folder(path);
    if (folder == NULL)
        return;
    OWNED char *start = memory_printf("%s" TEMPORARY_MARK, file_name(path));
    const size_t length = strlen(start);
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        const char *name = entry->d_name;
        if (strncmp(name, start, length) == 0 && strlen(name) == length + TEMPORARY_DIGITS &&
            strspn(name + length, "0123456789abcdef") == TEMPORARY_DIGITS)
            unlinkat(dirfd(folder), name, 0);
    }
    closedir(folder);
}

/* Whether the open lock file still has its name. The lock's last holder may have removed the file
 * between our open() and our flock(). */
static bool still_named(const OutputLock *lock)
{
    struct stat opened, named;
    return fstat(lock->file, &opened) == 0 && stat(lock->path, &named) == 0 &&
           opened.st_ino == named.st_ino;
}

/* Opens and locks the lock file, and returns 0. On failure, closes it and returns an errno. */
static int acquire(OutputLock *lock)
{
    for (int32_t attempt = 0; attempt < 100; attempt++) {
        lock->file = open(lock->path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
        if (lock->file < 0)
            return errno;
        lock->held = flock(lock->file, LOCK_EX | LOCK_NB) == 0;
        const bool busy = !lock->held && errno == EWOULDBLOCK;
        if (!busy && (!lock->held || still_named(lock)))
            return 0;
        close(lock->file);
        if (busy)
            break;
    }
    return EWOULDBLOCK;
}

Outcome output_lock(OutputLock *lock, const char *path)
{
    if (check_kind(path) != DONE)
        return BAD_INPUT;
    *lock = (OutputLock){.path = memory_printf("%s.lock", path)};
    const int error = acquire(lock);
    if (error == 0)
        return DONE;
    free(lock->path);
    if (error == EWOULDBLOCK)
        return failure("%s: another process is writing it", path);
    return cannot_write(path, error);
}

void output_unlock(OutputLock *lock)
{
    unlink(lock->path);
    close(lock->file);
    free(lock->path);
}
