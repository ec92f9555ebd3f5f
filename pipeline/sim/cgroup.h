/* The limits that batch systems and containers set through control groups, of version 1 or 2.
 * Each is the tightest of this process's group and those above it, or INFINITY. */
#pragma once

double cgroup_memory_bytes(void);

/* The quota of CPU time, in cores. */
double cgroup_cores(void);
