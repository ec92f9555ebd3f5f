/* Forecasts the CPU time of runs on this machine, as their steps times the time of a step in a
 * short trial run. */
#pragma once

#include "kernel/run/isa.h"
#include "pipeline/spec/spec.h"

/* The CPU seconds of one Monte Carlo step of the plan, or NAN if the trial run fails. */
double forecast_step(const Plan *plan, Isa isa);

/* Prints a table with the steps and CPU seconds of each point. Writes no file. */
Outcome forecast_print(const Spec *spec, Isa isa);
