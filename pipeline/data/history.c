#include "pipeline/data/history.h"

#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_statistics.h>

#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"

/* Whether a few rare events dominate a series' spread: its median absolute deviation is under 1/20
 * of its standard deviation. Rank tests would then magnify meaningless small differences. */
static bool is_rare_event(const double *series, size_t count)
{
    OWNED double *work = memory_allocate(count, sizeof(double));
    const double typical = gsl_stats_mad0(series, 1, count, work);
    return typical < gsl_stats_sd(series, 1, count) / 20;
}

History history_of_rows(const Dataset *dataset, const Quantity *quantity)
{
    History history = {dataset, .mean = quantity->value, .step_time = 1, .row_time = 1};
    /* A constant quantity gets no time series, since its rounding errors could look like a
     * drift. */
    if (!(quantity->statistical > ROUNDING * fabs(quantity->value)) ||
        status_lacks_events(quantity->status))
        return history;
    const Jackknife *rows = quantity->binning.jackknives[0];
    OWNED double *deviations = memory_allocate(rows->count, sizeof *deviations);
    quantity_deviations(quantity, deviations);
    for (size_t i = 0; i < rows->count; i++)
        deviations[i] *= sqrt(rows->kept[i] / (1 - rows->kept[i])) / quantity->statistical;
    if (dataset->is_joint && is_rare_event(deviations, rows->count))
        return history;
    history.chains = chains_copy(dataset->chains);
    history.replicas = chains_copy(dataset->replicas);
    history.ranks = unit_ranks(deviations, rows->count);
    history.deviations = deviations;
    deviations = NULL;
    return history;
}

History history_of_series(const Dataset *dataset, size_t value)
{
    History history = {dataset, .step_time = 1, .row_time = 1, .spacing = 1};
    dataset->ensemble->kind->trace(dataset, value, &history);
    history.ranks = unit_ranks(history.deviations, chains_rows(history.chains));
    return history;
}

void history_free(History *history)
{
    free(history->chains.starts);
    free(history->replicas.starts);
    free(history->deviations);
    free(history->ranks);
}
