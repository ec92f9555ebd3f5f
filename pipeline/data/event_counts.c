#include "pipeline/data/event_counts.h"

#include <math.h>
#include <string.h>

#include "kernel/run/action.h"
#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"
#include "pipeline/spec/keys.h"

/* The relative rounding error of a block's sum, which has many terms: ten times a single
 * number's. */
static const double SUMMED_ROUNDING = 10 * ROUNDING;

/* Counts the blocks with an event at slice t. With a source, the lifted worm's correlators are
 * differences, so a sum within rounding of 0 is no event. */
static size_t count_seeing_blocks(const Dataset *dataset, const Observable *observable, size_t t)
{
    const bool is_difference = observable->estimator == ESTIMATOR_IMPROVED &&
                               dataset->plan.algorithm == ALGORITHM_LIFTED &&
                               model_has_source(&dataset->plan.model);
    const size_t mirror = observable->is_even && t > 0 ? observable->length - t : t;
    size_t count = 0;
    for (size_t row = 0; row < dataset->rows; row++) {
        const double *sums = dataset->sums + row * dataset->width + observable->events;
        count += fabs(sums[t]) + fabs(sums[mirror]) >
                 (is_difference ? SUMMED_ROUNDING * fabs(sums[0]) : 0);
    }
    return count;
}

/* Counts the blocks whose mean of `sum` differs from the commonest one, to detect a stuck charge.
 * Three blocks are tried as examples of the commonest mean. */
static size_t count_moving_blocks(const Dataset *dataset, Sum sum)
{
    size_t fewest = dataset->rows;
    for (size_t probe = 0; probe < 3; probe++) {
        const double *usual = dataset->sums + probe * dataset->rows / 3 * dataset->width;
        size_t count = 0;
        for (const double *row = dataset->sums;
             row < dataset->sums + dataset->rows * dataset->width; row += dataset->width)
            count += fabs(row[sum] * usual[SUM_MEASURED] - usual[sum] * row[SUM_MEASURED]) >
                     SUMMED_ROUNDING * fabs(row[sum] * usual[SUM_MEASURED]);
        fewest = usual[SUM_MEASURED] > 0 && count < fewest ? count : fewest;
    }
    return fewest;
}

/* The number of blocks that saw charge number `index`, or that saw another charge, whichever is
 * smaller. It measures how well that charge's probability is sampled. */
static size_t count_sector_blocks(const Dataset *dataset, const Observable *observable,
                                  size_t index)
{
    size_t with = 0, without = 0;
    for (size_t row = 0; row < dataset->rows; row++) {
        const double *weights = dataset->sums + row * dataset->width + observable->events;
        size_t other = 0;
        while (other < observable->length && (other == index || weights[other] == 0))
            other++;
        with += weights[index] > 0;
        without += other < observable->length;
    }
    return with < without ? with : without;
}

static size_t count_pair_blocks(const Dataset *dataset, const Observable *observable)
{
    size_t fewest = dataset->rows;
    for (size_t pairs = 0; pairs < BINDER_BINS; pairs++) {
        const size_t count = count_seeing_blocks(dataset, observable, pairs);
        fewest = count < fewest ? count : fewest;
    }
    return fewest;
}

/* Whether a sum contains too few of its rare large terms. N terms of size a give a variance of N
 * a^2, so N is at most the sum's variance over a^2. The squared energy is taken about the mean
 * energy, as in the specific heat. */
static bool lacks_rare_terms(const Dataset *dataset, Sum sum, size_t t, bool is_even)
{
    const Plan *plan = &dataset->plan;
    const bool is_improved = measurements[sum].estimator == ESTIMATOR_IMPROVED;
    const size_t column = sums_column(plan, sum, 0) + t, nt = (size_t)plan->model.nt;
    const size_t norm = is_improved ? SUM_CLOSED : SUM_MEASURED;
    /* A second column that enters the observable: the energy for its square, or slice nt - t. */
    const size_t other = sum == SUM_ENERGY2 ? SUM_ENERGY : column - t + (nt - t) % nt;
    const double *end = dataset->sums + dataset->rows * dataset->width;
    double sweeps = 0, weight = 0, total = 0, other_total = 0, scatter = 0;
    for (const double *row = dataset->sums; row < end; row += dataset->width) {
        sweeps += row[SUM_STEPS] / (double)model_sweep_steps(&plan->model);
        weight += row[norm];
        total += row[column];
        other_total += row[other];
    }
    const double factor =
        sum == SUM_ENERGY2 ? -2 * other_total / weight : is_improved && is_even && other != column;
    const double mean = (total + factor * other_total) / weight;
    for (const double *row = dataset->sums; row < end; row += dataset->width)
        scatter += pow(row[column] + factor * row[other] - mean * row[norm], 2);
    /* Closed configurations are independent about once in a sweep. */
    const double term = action_of(&plan->model)->rare_term(plan, sum, t, sweeps) *
                        (is_improved ? 1 : weight / sweeps);
    return scatter < FEWEST_SEEING_BLOCKS * term * term;
}

/* Applies lacks_rare_terms() to the sum behind an observable. For a susceptibility that is the
 * correlator's largest slice, t = 0, and for `xi` the slice t = 1. */
static bool value_lacks_rare_terms(const Dataset *dataset, const Observable *one, size_t t)
{
    if (action_of(&dataset->plan.model)->rare_term == NULL)
        return false;
    if (one->events == SUM_ENERGY || one->events == SUM_ENERGY2)
        return lacks_rare_terms(dataset, (Sum)one->events, 0, false);
    if (one->is_correlator)
        return lacks_rare_terms(dataset,
                                one->estimator == ESTIMATOR_NAIVE ? SUM_NAIVE_CHARGED : SUM_CHARGED,
                                t, one->is_even);
    if (one->estimator == ESTIMATOR_NAIVE)
        return lacks_rare_terms(dataset, SUM_NAIVE_CONDENSATE, 0, false);
    const bool is_xi = strcmp(one->name, "xi") == 0;
    return (is_xi || strcmp(one->name, "chi") == 0 || strcmp(one->name, "susceptibility") == 0) &&
           lacks_rare_terms(dataset, SUM_CHARGED, is_xi, true);
}

/* Returns `ok`, `rare` or `unvisited`, by how many blocks sampled the value. At kappa = 0, what is
 * never seen is truly zero. An observable that counts flux lines, like the energy, is only `rare`
 * if none was seen, since 0 is then right to within one line. */
static Status judge_value(const Dataset *dataset, const Observable *one, size_t t)
{
    if (dataset->mixes_sources && !one->needs_pairs)
        return STATUS_UNDEFINED;
    const Model *model = &dataset->plan.model;
    const size_t seeing = one->events == SUM_DENSITY ? count_moving_blocks(dataset, SUM_DENSITY)
                          : one->needs_pairs         ? count_pair_blocks(dataset, one)
                          : one->is_histogram        ? count_sector_blocks(dataset, one, t)
                                                     : count_seeing_blocks(dataset, one, t);
    const bool counts_lines = one->events == SUM_ENERGY || one->events == SUM_ENERGY2 ||
                              one->events == SUM_DENSITY || one->events == SUM_WINDING2 ||
                              one->is_histogram;
    if (seeing >= FEWEST_SEEING_BLOCKS || 2 * seeing >= dataset->rows ||
        (model->kappa == 0 && (counts_lines || model->source == 0)))
        return value_lacks_rare_terms(dataset, one, t) ? STATUS_RARE : STATUS_OK;
    return seeing > 0 || counts_lines ? STATUS_RARE : STATUS_UNVISITED;
}

Status *event_counts_judge(const Dataset *dataset)
{
    const Catalog *catalog = &dataset->catalog;
    Status *statuses = memory_allocate(catalog->width, sizeof *statuses);
    for (const Observable *one = catalog->items; one < catalog->items + catalog->count; one++) {
        /* A connected correlator is no better than the condensate that it subtracts. */
        const Observable *condensate = dataset_find(dataset, "condensate", one->estimator);
        const bool inherits = strstr(one->name, "_connected") != NULL && condensate != NULL &&
                              judge_value(dataset, condensate, 0) != STATUS_OK;
        for (size_t t = 0; t < one->length; t++)
            statuses[one->offset + t] =
                status_worse(judge_value(dataset, one, t), inherits ? STATUS_RARE : STATUS_OK);
    }
    return statuses;
}

static size_t count_unvisited(const Dataset *dataset, const char *name, Estimator estimator)
{
    const Observable *observable = dataset_find(dataset, name, estimator);
    size_t count = 0;
    for (size_t t = 0; observable != NULL && t < observable->length; t++)
        count += dataset->statuses[observable->offset + t] == STATUS_UNVISITED;
    return count;
}

/* Only `radial` and the naive condensate get a warning. The fast-decaying side of `charged` is
 * often unvisited, and seldom needed. */
void event_counts_warn(const Dataset *dataset)
{
    const Plan *plan = &dataset->plan;
    const size_t slices = count_unvisited(dataset, "radial", ESTIMATOR_IMPROVED);
    if (slices > 0)
        warning("%s: the worm never reached %zu of the %d slices, which are NA; %s",
                dataset->ensemble->name, slices, plan->model.nt,
                !key_applies(&plan_keys[KEY_flatten], plan)
                    ? "run with more sweeps, or a shorter nt"
                : plan->flatten ? "run with a larger thermalize and more sweeps"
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

/* If the Binder ratio rests on too few events, advises a new value for the spec's `source`, the
 * external field: 2 / sqrt(V chi), at which one monomer pair is twice as likely as none. V is the
 * volume, and chi this run's `radial` correlator summed over the lattice. If this run's field is
 * strong, chi is too large and the advised field too weak; a run there gives the right advice. */
char *event_counts_binder_advice(const Dataset *dataset)
{
    const Observable *binder = dataset_find(dataset, "binder", ESTIMATOR_NONE),
                     *radial = dataset_find(dataset, "radial", ESTIMATOR_IMPROVED);
    if (binder == NULL || dataset->statuses[binder->offset] == STATUS_OK)
        return NULL;
    const Model *model = &dataset->plan.model;
    SCOPED(quantities_free) Quantities all = dataset_jackknife(dataset, dataset->rows / 2);
    double chi = 0;
    for (size_t t = 0; t < radial->length; t++)
        chi += fmax(all.items[radial->offset + t].value, 0) * model_slice_volume(model);
    char *advice = memory_printf("binder needs 0, 1 and 2 pairs of monomers, which were not all "
                                 "common; for it, run with ");
    if (chi > 0)
        memory_append(&advice, "source = %.1g, or with ", 2 / sqrt(chi * model_volume(model)));
    memory_append(&advice, "source = auto");
    return advice;
}
