#include "pipeline/sim/machine.h"

#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "kernel/run/simulation.h"
#include "pipeline/base/memory.h"
#include "pipeline/runfile/runfile.h"

/* Memory needed beyond the run's own arrays: a thread's stack, 8 MB by default, and as much again
 * for HDF5. */
static const double SPARE_BYTES = 16e6;

/* Reads one limit from a cgroup's folder. No limit is NAN, which fmin() ignores. */
typedef double Limit(const char *folder);

/* The first (`place` 0) or second number in a cgroup's file, or NAN if the file says "max" or
 * -1. */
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

/* The least limit of a cgroup and of its ancestors. The root counts too, since a container may show
 * its own group there. */
static double least_of_ancestors(const char *controller, char *group, Limit *limit)
{
    double least = INFINITY;
    for (char *end = strchr(group, '\0'); end != NULL; end = strrchr(group, '/')) {
        *end = '\0';
        OWNED char *folder = memory_printf("/sys/fs/cgroup/%s%s", controller, group);
        least = fmin(least, limit(folder));
    }
    return least;
}

/* The tightest limit of the process's cgroups. /proc/self/cgroup has lines ID:CONTROLLERS:GROUP,
 * and under cgroups v2 CONTROLLERS is empty. */
static double cgroup_limit(const char *controller, Limit *limit)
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
                least = fmin(least, least_of_ancestors(name, group, limit));
    }
    if (file != NULL)
        fclose(file);
    return least;
}

static double allowed_cores(void)
{
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
    return (double)sysconf(_SC_NPROCESSORS_ONLN);
}

int32_t machine_cores(void)
{
    return (int32_t)fmax(1, fmin(allowed_cores(), ceil(cgroup_limit("cpu", cpu_limit))));
}

Outcome machine_isa(Isa *isa)
{
    const char *name = getenv("WORM_ISA");
    *isa = isa_best();
    if (name == NULL || *name == '\0')
        return DONE;
    for (Isa named = 0; named < ISA_COUNT; named++) {
        if (strcmp(name, isa_names[named]) != 0)
            continue;
        if (!isa_available(named))
            return failure("WORM_ISA: this processor has no %s; its best code path is %s", name,
                           isa_names[*isa]);
        *isa = named;
        return DONE;
    }
    return bad_input("WORM_ISA must be scalar, generic, avx2 or avx512, not \"%s\"", name);
}

static double soft_limit(unsigned resource)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    return (double)limit.rlim_cur;
}

/* A limit on memory, and how much of it the process uses already, both in bytes. */
typedef struct {
    double limit, held;
} Budget;

static Budget tightest_budget(void)
{
    const Footprint held = memory_footprint();
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const Budget budgets[] = {
        {fmin(physical > 0 ? physical : INFINITY, cgroup_limit("memory", memory_limit)),
         (double)held.resident},
        {soft_limit(RLIMIT_AS), (double)held.mapped},
        {soft_limit(RLIMIT_DATA), (double)held.data}};
    Budget tightest = budgets[0];
    for (size_t i = 1; i < sizeof budgets / sizeof *budgets; i++)
        if (budgets[i].limit - budgets[i].held < tightest.limit - tightest.held)
            tightest = budgets[i];
    return tightest;
}

/* The bytes that a run needs. Its file counts twice: it is built in memory, and realloc() may copy
 * it. */
static double memory_needed(const Plan *plan)
{
    return SPARE_BYTES + simulation_memory(plan) + 2 * runfile_size(plan);
}

/* The key to name when a run needs too much memory: blocks or chains if lowering that is enough, or
 * else the extent that contributes most to the volume. */
static const char *largest_key(const Plan *plan, double available)
{
    Plan smaller = *plan;
    smaller.blocks = 2 * plan->chains;
    if (memory_needed(&smaller) <= available)
        return "blocks";
    smaller.chains = 1;
    smaller.blocks = 2;
    if (memory_needed(&smaller) <= available)
        return "chains";
    return model_slice_volume(&plan->model) > plan->model.nt ? "ns" : "nt";
}

bool machine_holds(const Plan *plan, Refusal *refusal)
{
    const Budget budget = tightest_budget();
    const double needed = memory_needed(plan), available = budget.limit - budget.held;
    if (needed <= available)
        return true;
    const char *key = largest_key(plan, available);
    return refuse(refusal, key,
                  "the run needs %.0f MB of memory, and this process can have %.0f MB; lower %s",
                  ceil((budget.held + needed) / 1e6), floor(budget.limit / 1e6), key);
}

static double clock_seconds(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double machine_seconds(void)
{
    return clock_seconds(CLOCK_MONOTONIC);
}

double machine_cpu_seconds(void)
{
    return clock_seconds(CLOCK_PROCESS_CPUTIME_ID);
}
