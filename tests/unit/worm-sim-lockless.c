/* worm-sim as it behaves on a file system that has neither locks nor hard links. */
#include <errno.h>
#include <sys/file.h>
#include <unistd.h>

#include "pipeline/cli/worm-sim.c" /* NOLINT(bugprone-suspicious-include) */

int flock(int file, int operation)
{
    (void)file, (void)operation;
    errno = ENOSYS;
    return -1;
}

int link(const char *from, const char *to)
{
    (void)from, (void)to;
    errno = EPERM;
    return -1;
}
