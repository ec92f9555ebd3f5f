/* The cores, vector instructions, memory and clocks that this process can use, and how fast it
 * simulates. */
#pragma once

#include "kernel/run/isa.h"
#include "pipeline/spec/spec.h"

/* The number of cores in the process's affinity mask, capped by its cgroup's CPU quota. */
int32_t machine_cores(void);

/* The vector instruction set that WORM_ISA names, or else the best that the processor has. */
Outcome machine_isa(Isa *isa);

/* Whether the run fits in physical memory, and within the limits of ulimit and of the cgroup. */
bool machine_holds(const Plan *plan, Refusal *refusal);

/* Seconds on the monotonic clock. */
double machine_seconds(void);
/* The CPU seconds of all threads of the process. */
double machine_cpu_seconds(void);

/* The CPU seconds of one Monte Carlo step, from a short trial run, or NAN if the trial fails. */
double forecast_step(const Plan *plan, Isa isa);

/* Prints a table with the steps and CPU seconds of each point of a spec. Writes no file. */
Outcome forecast_print(const Spec *spec, Isa isa);
