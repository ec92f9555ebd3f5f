#include "pipeline/sim/cgroup.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"

/* A group's own limit, or NAN, which fmin() passes over. */
typedef double Limit(const char *folder);

/* The number at that place, 0 or 1, in a file. Where there is no limit it says "max" or -1. */
static double read_number(const char *folder, const char *name, size_t place)
{
    OWNED char *path = memory_printf("%s/%s", folder, name);
    char line[64] = "";
    FILE *file = fopen(path, "r");
    if (file == NULL)
        return NAN;
    const bool is_read = fgets(line, sizeof line, file) != NULL;
    fclose(file);
    const double number = is_read ? strtod(line + place * strcspn(line, " "), NULL) : 0;
    return number > 0 ? number : NAN;
}

static double memory_limit(const char *folder)
{
    return fmin(read_number(folder, "memory.max", 0),
                read_number(folder, "memory.limit_in_bytes", 0));
}

static double cpu_limit(const char *folder)
{
    return fmin(read_number(folder, "cpu.max", 0) / read_number(folder, "cpu.max", 1),
                read_number(folder, "cpu.cfs_quota_us", 0) /
                    read_number(folder, "cpu.cfs_period_us", 0));
}

/* A container may show its own group as the root, which the way up then reaches. */
static double climb(const char *controller, char *group, Limit *limit)
{
    double least = INFINITY;
    for (char *end = strchr(group, '\0'); end != NULL; end = strrchr(group, '/')) {
        *end = '\0';
        OWNED char *folder = memory_printf("/sys/fs/cgroup/%s%s", controller, group);
        least = fmin(least, limit(folder));
    }
    return least;
}

/* The lines are ID:CONTROLLERS:GROUP, where version 2 names no controller. */
static double tightest(const char *controller, Limit *limit)
{
    FILE *file = fopen("/proc/self/cgroup", "r");
    OWNED char *line = NULL;
    size_t capacity = 0;
    double least = INFINITY;
    while (file != NULL && getline(&line, &capacity, file) > 0) {
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":"), *group = strsep(&rest, "\n");
        for (const char *name; group != NULL && (name = strsep(&controllers, ",")) != NULL;)
            if (*name == '\0' || strcmp(name, controller) == 0)
                least = fmin(least, climb(name, group, limit));
    }
    if (file != NULL)
        fclose(file);
    return least;
}

double cgroup_memory_bytes(void)
{
    return tightest("memory", memory_limit);
}

double cgroup_cores(void)
{
    return tightest("cpu", cpu_limit);
}
