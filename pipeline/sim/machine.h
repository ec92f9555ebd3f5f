/* The cores, vector instructions, memory and clocks that this process can use. */
#pragma once

#include "kernel/model/plan.h"
#include "kernel/run/isa.h"
#include "pipeline/base/outcome.h"

/* The number of cores in the process's affinity mask, capped by its cgroup's CPU quota. */
int32_t machine_cores(void);

/* The vector instruction set that WORM_ISA names, or else the best that the processor has. */
Outcome machine_isa(Isa *isa);

/* Whether the run fits in physical memory, and within the limits of ulimit and of the cgroup. */
bool machine_holds(const Plan *plan, Refusal *refusal);

/* Seconds on the monotonic clock, and the CPU seconds of all threads of the process. */
double machine_seconds(void);
double machine_cpu_seconds(void);
