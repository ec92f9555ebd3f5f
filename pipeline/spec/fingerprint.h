/* A run's fingerprint: hashes that change just when an edit of the kernel changes its numbers.
 *
 * The hashes come from probes, which are tiny runs that each model lists. A run is covered by the
 * basic probes of its algorithm, and by the probe of each optional key that it sets. Each such key
 * and each new measurement has its own hash, so adding one leaves stored runs valid. Results are
 * rounded before they are hashed, since their last digits depend on libm. */
#pragma once

#include "kernel/run/action.h"
#include "kernel/run/simulation.h"
#include "pipeline/base/outcome.h"

enum { FINGERPRINT_MAX_PARTS = 3 + KEY_COUNT + SUM_COUNT };

/* One part of a fingerprint, called sums, monomers, series, or after a key or measurement. */
typedef struct {
    char name[48];
    uint64_t hash;
} Hash;

typedef struct {
    size_t count;
    Hash parts[FINGERPRINT_MAX_PARTS];
} Fingerprint;

/* The hashes of the test runs so far, so that a scan makes each once. All zeros is empty. */
typedef struct {
    size_t count;
    struct ProbeRun *runs;
} ProbeCache;

void probe_cache_free(ProbeCache *cache);

Outcome fingerprint_find(const Plan *plan, ProbeCache *cache, Fingerprint *fingerprint);

/* One hash over the results of all test runs of the default model, with this algorithm. */
Outcome fingerprint_algorithm(Algorithm algorithm, uint64_t *hash);

/* Whether two fingerprints disagree in a part that both have. */
bool fingerprint_differs(const Fingerprint *stored, const Fingerprint *fresh);

/* Appends to a point's spec the comments that pipeline/dag/run_staleness.awk reads: the version,
 * the keys that are `auto` in `draft`, the keys that affect only the speed, the measurements
 * without which a stored run has a known fault, and the hashes. */
Outcome fingerprint_append(char **spec, const Plan *draft, const Plan *plan, ProbeCache *cache);
