/* The warnings of health.h: each names its cause, and a cure that leaves nothing hidden. */
#include <stdio.h>

#include "pipeline/base/memory.h"
#include "pipeline/stats/health.h"

/* `"energy" and 2 more`, for the values that have the status, or NULL. The caller frees it. */
static char *name_values(const Dataset *dataset, const Health *health, Status status)
{
    char *names = NULL;
    size_t count = 0;
    for (const Observable *one = dataset->catalog.items;
         one < dataset->catalog.items + dataset->catalog.count; one++)
        for (size_t t = 0; t < one->length; t++) {
            if (health->statuses[one->offset + t] != status || count++ > 0)
                continue;
            memory_append(&names, "\"%s\"", dataset_name(dataset, one, t));
            if (one->is_correlator)
                memory_append(&names, " at t = %zu", (size_t)one->first + t);
        }
    if (count > 1)
        memory_append(&names, " and %zu more", count - 1);
    return names;
}

static void warn_of_start(const Ensemble *ensemble, const Health *health)
{
    const char *name = ensemble->name, *rows = ensemble->is_runs ? "blocks" : "rows";
    char longer[64] = "a larger thermalize";
    if (health->thermalize > 0)
        snprintf(longer, sizeof longer, "thermalize = %.0f", health->thermalize);
    if (health->unsettled)
        warning("%s: not thermalised: the chains are on their way throughout, so no --skip will "
                "help; %s%s",
                name, ensemble->is_runs ? "run with " : "they must run longer",
                ensemble->is_runs ? longer : "");
    else if (health->far_rows > 0 && health->thermalize == 0)
        warning("%s: not thermalised: the first value is far from the rest; try --skip %zu", name,
                ensemble->skip + health->far_rows);
    else if (health->drifting_rows > 0)
        warning("%s: perhaps not thermalised: the first %s drift; try --skip %zu%s%s", name, rows,
                ensemble->skip + health->drifting_rows, ensemble->is_runs ? ", or run with " : "",
                ensemble->is_runs ? longer : "");
}

static size_t count_unvisited(const Dataset *dataset, const char *name, Estimator estimator)
{
    const Observable *observable = dataset_find(dataset, name, estimator);
    size_t count = 0;
    for (size_t t = 0; observable != NULL && t < observable->length; t++)
        count += dataset->statuses[observable->offset + t] == STATUS_UNVISITED;
    return count;
}

/* The charged correlator's quick side is often out of reach, and is not missed. */
static void warn_of_unvisited(const Dataset *dataset)
{
    const Plan *plan = &dataset->plan;
    const size_t slices = count_unvisited(dataset, "radial", ESTIMATOR_IMPROVED);
    if (slices > 0)
        warning("%s: the worm never reached %zu of the %d slices, which are NA; %s",
                dataset->ensemble->name, slices, plan->model.nt,
                plan->flatten ? "run with a larger thermalize and more sweeps"
                : model_has_source(&plan->model) && plan->algorithm == ALGORITHM_LIFTED
                    ? (plan->model.components == 2
                           ? "run with flatten = yes, and with source = 0 or algorithm = metropolis"
                           : "run with flatten = yes and no source, or with stronger ones")
                    : "run with flatten = yes");
    if (count_unvisited(dataset, "condensate", ESTIMATOR_NAIVE) > 0)
        warning("%s: no monomer was ever seen, so the naive estimators are NA; they need a "
                "stronger source",
                dataset->ensemble->name);
}

void health_warn_of(const Ensemble *ensemble, const Health *health, Status status,
                    const char *values)
{
    const char *name = ensemble->name;
    OWNED char *place = status == STATUS_OUTLIER
                            ? samples_place(&health->outlier.table->samples, health->outlier.row)
                            : NULL;
    if (status == STATUS_FROZEN)
        warning("%s: frozen: %s never changes here, though it does in another replica",
                health->frozen->name, values);
    else if (status == STATUS_REPLICAS_DISAGREE)
        warning("%s: the replicas disagree on %s by more than their errors allow; check that they "
                "are of one ensemble",
                name, values);
    else if (status == STATUS_RESAMPLED)
        warning("%s: errors are far too small: the first row is the mean of the others, so these "
                "look resampled; say --resampled jackknife or --resampled bootstrap",
                health->resampled->name);
    else if (status == STATUS_OUTLIER)
        warning("%s: this row is far beyond the others, and decides %s", place, values);
    else if (status == STATUS_SLOW_MODE)
        warning("%s: with recolour = no the colours mix too slowly for the errors to show it; "
                "leave it at yes",
                name);
    else if (status == STATUS_TOO_SHORT)
        warning("%s: errors are too small for %s: the series is too short for its autocorrelation "
                "time, and only more data will help",
                name, values);
}

void health_warn(const Dataset *dataset, const Health *health, Status least)
{
    const Ensemble *ensemble = dataset->ensemble;
    warn_of_start(ensemble, health);
    for (Status status = STATUS_FROZEN; status >= least && status > STATUS_CORRELATED; status--) {
        OWNED char *values = name_values(dataset, health, status);
        if (values != NULL)
            health_warn_of(ensemble, health, status, values);
    }
    /* Drift passes for correlation, and longer bins would only hide it. */
    if (least <= STATUS_CORRELATED && health->better_bin > 0 && !health->unsettled)
        warning("%s: errors are too small: the %s are correlated, and bins of %zu are too short to "
                "be independent; try --bin %zu",
                ensemble->name, ensemble->is_runs ? "blocks" : "rows", health->bin,
                health->better_bin);
    if (least <= STATUS_RARE && ensemble->is_runs)
        warn_of_unvisited(dataset);
}
