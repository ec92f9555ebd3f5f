#include "pipeline/stats/health.h"

#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_statistics.h>

#include "kernel/run/settling.h"
#include "pipeline/base/memory.h"
#include "pipeline/stats/gamma.h"
#include "pipeline/stats/ranks.h"

/* The chance that one kind of test, over all quantities, fires on independent rows. */
static const double FALSE_ALARM = 5e-4;

/* The same where it costs little: to lengthen a run's bins, or once another column is correlated.
 */
static const double HINT = 0.01;

/* Bins of B rows miss the share memory / B of the variance. A fifth is a tenth of the error. */
static const double SHORTEST_BIN = 5;

/* A quantity with a smaller relative error is a constant, and its rounding may well drift. */
static const double ROUNDING = 1e-13;

/* settling_memory() may be so many times too long. */
static const double CAUTION = 4;

enum { FEWEST_BINS = 8 };

static size_t larger(size_t first, size_t second)
{
    return first > second ? first : second;
}

static Chains chains_of(const Dataset *dataset)
{
    return (Chains){dataset->chain_count, dataset->chain_starts};
}

/* Whether most rows are alike, far within the spread. Such blocks differ only by their weights,
 * which go by chain, and ranks would make much of that. */
static bool is_rare_event(const double *series, size_t count)
{
    OWNED double *work = memory_allocate(count, sizeof(double));
    const double typical = gsl_stats_mad0(series, 1, count, work);
    return typical < gsl_stats_sd(series, 1, count) / 20;
}

/* Finds each row's pull on a quantity, scaled so that rows of any size have one variance. Returns
 * false if there is nothing to test. */
static bool find_pulls(const Dataset *dataset, const Jackknife *rows, size_t column, double *pulls)
{
    const Estimate estimate = jackknife_estimate(rows, column);
    if (!(estimate.error > ROUNDING * fabs(estimate.value)) ||
        dataset->statuses[column] != STATUS_OK)
        return false;
    jackknife_deviations(rows, column, pulls);
    for (size_t i = 0; i < rows->count; i++)
        pulls[i] *= sqrt(rows->kept[i] / (1 - rows->kept[i])) / estimate.error;
    return !dataset->ensemble->is_runs || !is_rare_event(pulls, rows->count);
}

static size_t choose_columns(const Dataset *dataset, size_t *columns)
{
    size_t count = 0;
    for (const Observable *one = dataset->catalog.items;
         one < dataset->catalog.items + dataset->catalog.count; one++)
        for (size_t t = 0; t < one->length && !one->is_diagnostic && !one->is_histogram; t++)
            if (!dataset->ensemble->is_runs || t == one->length / 4)
                columns[count++] = one->offset + t;
    return count;
}

/* Drift is judged on whole chains, so that --skip cannot leave too little to show it. */
static void examine_drift(const Dataset *dataset, Health *health)
{
    Ensemble unskipped = *dataset->ensemble;
    const size_t skipped = unskipped.is_runs ? unskipped.skip : 0;
    unskipped.skip = 0;
    SCOPED(dataset_free) Dataset copy = skipped > 0 ? dataset_create(&unskipped) : (Dataset){0};
    const Dataset *whole = skipped > 0 ? &copy : dataset;
    if (!whole->ensemble->is_runs && whole->chain_count < FEWEST_BINS)
        return;
    SCOPED(jackknife_free) Jackknife rows = dataset_jackknife(whole, 1);
    OWNED size_t *columns = memory_allocate(rows.width, sizeof(size_t));
    OWNED double *pulls = memory_allocate(rows.count, sizeof(double));
    const size_t count = choose_columns(whole, columns);
    size_t needed = 0;
    for (size_t i = 0; i < count; i++)
        if (find_pulls(whole, &rows, columns[i], pulls))
            needed =
                larger(needed, common_drift(chains_of(whole), pulls, FALSE_ALARM / (double)count));
    health->unsettled = needed == chains_longest(chains_of(whole)) ||
                        (needed <= skipped && dataset->breaks_sum_rule);
    health->drifting_rows = needed > skipped ? needed - skipped : 0;
}

/* What is known of a run before looking. Returns its memory in blocks, at the least. */
static double examine_plans(const Dataset *dataset, Health *health)
{
    const Ensemble *ensemble = dataset->ensemble;
    double memory = 0;
    for (size_t i = 0; ensemble->is_runs && i < ensemble->count; i++) {
        const Plan *plan = &ensemble->replicas[i].results.plan;
        const double block = (double)plan->sweeps / plan->blocks,
                     needed = ceil(settling_sweeps(plan));
        const double lacking =
            ceil((needed - 1 - (double)plan->thermalize) / block) - (double)ensemble->skip;
        memory = fmax(memory, settling_memory(plan) / CAUTION / block);
        if (lacking > 0) {
            Plan again = *plan;
            again.field = PLAN_AUTOMATIC;
            settling_choose(&again);
            health->thermalize = fmax(health->thermalize, ceil(settling_sweeps(&again)));
            health->unsettled |= 2 * (lacking + (double)ensemble->skip) > plan_chain_blocks(plan);
            health->drifting_rows = larger(health->drifting_rows, (size_t)fmin(lacking, 1e9));
        }
    }
    return memory;
}

/* Each input is one series here, since a run's chains may be too short for errors of their own. */
static bool replicas_disagree(const Dataset *dataset, const double *pulls, double chance)
{
    const Ensemble *ensemble = dataset->ensemble;
    OWNED size_t *lengths = memory_allocate(ensemble->count, sizeof *lengths);
    for (size_t i = 0; i < ensemble->count; i++) {
        const Plan *plan = &ensemble->replicas[i].results.plan;
        lengths[i] = ensemble->is_runs
                         ? (size_t)plan->blocks - (size_t)plan->chains * ensemble->skip
                         : ensemble->replicas[i].samples.rows;
    }
    return gamma_replica_agreement(&(Deviations){ensemble->count, lengths, pulls},
                                   GAMMA_DEFAULT_STAU) < chance;
}

/* The faults of one column that only tables have. A far start has a name of its own. */
static Status examine_table(const Ensemble *ensemble, size_t column, Health *health)
{
    const Replica *frozen = suspects_frozen(ensemble, column);
    const Suspect outlier = suspects_outlier(ensemble, column);
    if (frozen != NULL)
        health->frozen = frozen;
    else if (outlier.table != NULL && outlier.row >= health->far_rows)
        health->outlier = outlier;
    else
        return STATUS_OK;
    return frozen != NULL ? STATUS_FROZEN : STATUS_OUTLIER;
}

/* Whole chains are independent, however long the memory. */
static size_t bin_for(const Dataset *dataset, double memory)
{
    return (size_t)fmin(ceil(SHORTEST_BIN * memory), (double)chains_longest(chains_of(dataset)));
}

static Status judge_bins(const Dataset *dataset, double memory, Health *health)
{
    const size_t advised = bin_for(dataset, memory);
    if (advised > 1 && dataset->rows / advised < FEWEST_BINS &&
        (health->bin < advised || (double)advised < SHORTEST_BIN * memory))
        return STATUS_TOO_SHORT;
    if (health->bin >= advised)
        return STATUS_OK;
    health->better_bin = larger(health->better_bin, advised);
    return STATUS_CORRELATED;
}

typedef struct {
    Status status;
    double memory, hinted_memory;
} Finding;

static Finding examine_column(const Dataset *dataset, size_t column, double *series, double count,
                              Health *health)
{
    const Chains chains = chains_of(dataset);
    const bool is_runs = dataset->ensemble->is_runs;
    /* A run's chains all start alike, so one far start among them is only a rare event. */
    health->far_rows =
        larger(health->far_rows, far_starts(chains, series, is_runs ? (chains.count + 1) / 2 : 1));
    const Status status = is_runs ? STATUS_OK : examine_table(dataset->ensemble, column, health);
    /* Either fault would pass for a long memory. */
    if (status == STATUS_FROZEN)
        return (Finding){.status = status};
    if (replicas_disagree(dataset, series, FALSE_ALARM / 5 / count))
        return (Finding){.status = STATUS_REPLICAS_DISAGREE};
    ranks_take(series, dataset->rows);
    health->drifting_rows =
        larger(health->drifting_rows, ranks_drifting_rows(chains, series, FALSE_ALARM / count));
    return (Finding){status, ranks_memory(chains, series, FALSE_ALARM / count),
                     ranks_memory(chains, series, is_runs ? HINT / count : HINT)};
}

static Status judge_runs(const Dataset *dataset, const Finding *findings, size_t count,
                         double memory, Health *health)
{
    Finding all = {STATUS_OK, memory, memory};
    for (const Finding *one = findings; one < findings + count; one++)
        all = (Finding){status_worse(all.status, one->status), fmax(all.memory, one->memory),
                        fmax(all.hinted_memory, one->hinted_memory)};
    if (health->bin == BIN_AUTOMATIC)
        health->bin = (size_t)fmax(1, fmin((double)bin_for(dataset, all.hinted_memory),
                                           floor((double)dataset->rows / FEWEST_BINS)));
    return status_worse(all.status, judge_bins(dataset, all.memory, health));
}

/* A table's columns are often one correlator, in which one that is plainly correlated tells on
 * those that only seem so. */
static void judge_columns(const Dataset *dataset, const Finding *findings, Health *health)
{
    health->bin = larger(health->bin, 1);
    bool is_plain = false;
    for (size_t i = 0; i < dataset->width; i++) {
        const Status status = judge_bins(dataset, findings[i].memory, health);
        health->statuses[i] = status_worse(findings[i].status, status);
        is_plain |= status != STATUS_OK;
    }
    for (size_t i = 0; i < dataset->width && is_plain; i++)
        if (bin_for(dataset, findings[i].hinted_memory) > larger(health->bin, 2))
            health->statuses[i] = status_worse(
                health->statuses[i], health->better_bin > 0 ? STATUS_CORRELATED : STATUS_OK);
}

Health health_examine(const Dataset *dataset, size_t bin)
{
    const Ensemble *ensemble = dataset->ensemble;
    SCOPED(jackknife_free) Jackknife rows = dataset_jackknife(dataset, 1);
    Health health = {.bin = bin, .statuses = memory_allocate(rows.width, sizeof(Status))};
    examine_drift(dataset, &health);
    const double memory = examine_plans(dataset, &health);

    OWNED size_t *columns = memory_allocate(rows.width, sizeof(size_t));
    OWNED double *series = memory_allocate(rows.count, sizeof(double));
    const size_t count = choose_columns(dataset, columns);
    OWNED Finding *findings = memory_allocate(count, sizeof *findings);
    for (size_t i = 0; i < count; i++)
        if (find_pulls(dataset, &rows, columns[i], series))
            findings[i] = examine_column(dataset, columns[i], series, (double)count, &health);

    if (ensemble->is_runs)
        health.common = judge_runs(dataset, findings, count, memory, &health);
    else
        judge_columns(dataset, findings, &health);
    for (const Replica *one = ensemble->replicas; one < ensemble->replicas + ensemble->count; one++)
        if (!ensemble->is_runs && suspects_resampled(&one->samples))
            health.resampled = one;
        else if (one->results.plan.model.components > 2 && !one->results.plan.recolour)
            health.common = status_worse(health.common, STATUS_SLOW_MODE);
    if (health.resampled != NULL)
        health.common = STATUS_RESAMPLED;
    if (health.far_rows > 0 || health.drifting_rows > 0 || health.unsettled)
        health.common = STATUS_NOT_THERMALISED;
    for (size_t i = 0; i < rows.width; i++)
        health.statuses[i] =
            status_worse(status_worse(health.statuses[i], health.common), dataset->statuses[i]);
    return health;
}

void health_free(Health *health)
{
    free(health->statuses);
}

Status health_of(const Health *health, const Observable *observable)
{
    Status worst = STATUS_OK, best = STATUS_UNDEFINED;
    for (size_t t = 0; t < observable->length; t++) {
        const Status status = health->statuses[observable->offset + t];
        best = status < best ? status : best;
        if (status > STATUS_RARE && status < STATUS_UNVISITED)
            worst = status_worse(worst, status);
    }
    return status_worse(worst, best);
}

Status health_of_run(const Replica *run, size_t *bin)
{
    Replica copy = *run;
    const Ensemble alone = {
        .name = (char *)run->name, .is_runs = true, .count = 1, .replicas = &copy};
    SCOPED(dataset_free) Dataset dataset = dataset_create(&alone);
    SCOPED(health_free) Health health = health_examine(&dataset, BIN_AUTOMATIC);
    *bin = health.bin;
    if (health.common != STATUS_OK)
        warning("%s: %s, as worm-jack tells; %s", run->name,
                health.common == STATUS_NOT_THERMALISED ? "not thermalised"
                                                        : "its errors are too small",
                health.common == STATUS_NOT_THERMALISED ? "run with a larger thermalize"
                                                        : "it has the cure");
    return health.common == STATUS_CORRELATED ? STATUS_TOO_SHORT : health.common;
}
