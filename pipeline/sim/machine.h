/* What the machine offers to this process. */
#pragma once

#include "kernel/run/isa.h"
#include "kernel/run/plan.h"
#include "pipeline/base/outcome.h"

int32_t machine_cores(void);

/* The code path that WORM_ISA names, or else the best. */
Outcome machine_isa(Isa *isa);

/* Whether the run fits in physical memory and within the process's limits. */
bool machine_holds(const Plan *plan, Refusal *refusal);

/* Seconds on a clock that never jumps, and CPU seconds of all threads. */
double machine_seconds(void);
double machine_cpu_seconds(void);
