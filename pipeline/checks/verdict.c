#include "pipeline/checks/verdict.h"

#include <inttypes.h>
#include <stdlib.h>

#include "pipeline/base/memory.h"
#include "pipeline/checks/health.h"

/* A histogram is no choice, since the charges that it has are known only afterwards. */
Outcome verdict_check_name(const Plan *plan, const char *path, const char *name, int64_t t)
{
    Replica run = {.name = path, .results.plan = *plan};
    const Ensemble ensemble = ensemble_of_run(&run);
    SCOPED(dataset_free)
    Dataset empty = {.ensemble = &ensemble, .catalog = observables_catalog(plan, (Bins){0})};
    const Observable *observable = dataset_find(&empty, name, ESTIMATOR_NONE);
    if (observable == NULL)
        return dataset_refuse(&empty, name, ESTIMATOR_NONE);
    if (!observable->is_correlator && t >= 0)
        return bad_input("%s: %s is one number, and has no slice %" PRId64, path, name, t);
    if (observable->is_correlator && (t < 0 || t >= (int64_t)observable->length))
        return bad_input("%s: %s is a correlator; name a slice from 0 to %zu, as in %s@0", path,
                         name, observable->length - 1, name);
    return DONE;
}

Outcome verdict_of_observable(const Results *run, const char *path, const char *name, int64_t t,
                              Verdict *verdict)
{
    Replica replica = {.name = path, .results = *run};
    const Ensemble ensemble = ensemble_of_run(&replica);
    SCOPED(dataset_free) Dataset dataset = dataset_create(&ensemble);
    TRY(verdict_check_name(&run->plan, path, name, t));
    TRY(dataset_check_bin(&dataset, 1));
    const size_t value =
        dataset_find(&dataset, name, ESTIMATOR_NONE)->offset + (t < 0 ? 0 : (size_t)t);
    SCOPED(health_free) Health health = health_examine(&dataset, BIN_AUTOMATIC);
    verdict->estimate = jackknife_estimate(&health.all, value);
    verdict->status = health_of_value(&health, value, health.bin, verdict->estimate);
    return DONE;
}
