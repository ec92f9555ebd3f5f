/* The life of a chain, counted in its steps:
 *
 *     first half of the thermalisation    the model's Tuner adapts the chain
 *     second half                         returns are counted, to set the interval of measurements
 *     the rest                            the chain measures, block after block
 *
 * A return is a visit to a closed configuration. The steps pass in stretches: after each stretch
 * the chain's sums are used and cleared, and the run can be saved. */
#pragma once

#include "kernel/run/chain.h"

/* The step at which the Tuner's work ends. */
int64_t schedule_tuning_end(const Plan *plan);

/* The step at which a chain begins to measure closed configurations. */
int64_t schedule_interval_set(const Plan *plan);

/* The step at which a chain has filled its last block. */
int64_t schedule_end(const Plan *plan);

/* The end of the stretch that starts at `step`. */
int64_t schedule_next_stop(const Plan *plan, int64_t step);

/* Clears a chain's sums before a stretch, and adds them to their block after it. */
void schedule_open_stretch(Chain *chain, Results *results, int64_t from);
void schedule_close_stretch(Chain *chain, Results *results, int64_t from, int64_t to);
