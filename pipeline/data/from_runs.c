/* Run files as input: their rows are blocks of sums, and their values the model's observables. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "kernel/run/action.h"
#include "pipeline/base/memory.h"
#include "pipeline/data/control_variates.h"
#include "pipeline/data/event_counts.h"
#include "pipeline/data/history.h"
#include "pipeline/runfile/runfile.h"
#include "pipeline/spec/key_set.h"

/* Mean-field theory may overestimate the autocorrelation time, so its estimate is divided by this
 * before it sets the bins. A judgement: a smaller divisor would flag healthy runs as too short. */
static const double CAUTION = 4;

/* The cap, in sweeps, on the mean-field autocorrelation time used for `likely_tau`. Metropolis
 * reaches it on small lattices; a run long enough for it reveals any longer time in its data. */
static const double TRUSTED_TAU = 4;

static Outcome compare_runs(const Replica *earlier, const Replica *later, Accept accept)
{
    const Plan *first = &earlier->results.plan;
    Plan second = later->results.plan;
    const Key *coupling = accept_coupling(accept);
    const bool same_model = spec_difference(first, &second, KEYS_PHYSICS) == NULL;
    if (accept_reweights(accept) ||
        (coupling != NULL && observables_have_binder(first) && observables_have_binder(&second)))
        memcpy((char *)&second + coupling->offset, (const char *)first + coupling->offset,
               coupling->size);
    const Key *key =
        spec_difference(first, &second, accept_reweights(accept) ? KEYS_PHYSICS : KEYS_METHOD);
    if (key == &plan_keys[KEY_mu] && plan_has_charge(first) && first->charge == second.charge)
        return bad_input("%s: not a replica of %s, as each found its own mu; worm-levels and "
                         "worm-reweight --mu join such runs",
                         later->name, earlier->name);
    if (key == &plan_keys[KEY_source] && first->find_source && second.find_source)
        return bad_input("%s: not a replica of %s, as each found its own source; --observable "
                         "binder joins such runs",
                         later->name, earlier->name);
    if (key != NULL)
        return bad_input("%s: not a replica of %s: %s is %s here and %s there", later->name,
                         earlier->name, key->name, key_get(key, &second).text,
                         key_get(key, first).text);
    /* A chain's generator is seeded with its model and its algorithm too. */
    if (same_model && first->algorithm == second.algorithm && first->seed == second.seed)
        return bad_input("%s: not independent of %s: it is the same run, or one with the same "
                         "seed, %" PRIu64,
                         later->name, earlier->name, first->seed);
    return DONE;
}

static Outcome check_run_format(const Replica *run, const SampleFormat *format)
{
    if (format_is_for_tables(format))
        return bad_input(
            "%s: a run file, but --tag, --columns and the other options of a layout are for tables",
            run->name);
    const size_t blocks = (size_t)plan_chain_blocks(&run->results.plan);
    if (format->skip >= blocks)
        return bad_input("%s: --skip %zu leaves nothing, since each chain has %zu blocks",
                         run->name, format->skip, blocks);
    return DONE;
}

static Outcome read_runs(Ensemble *ensemble, const char *const *paths, size_t count,
                         const SampleFormat *format, Accept accept)
{
    ensemble->replicas = memory_allocate(count, sizeof(Replica));
    for (Replica *run = ensemble->replicas; run < ensemble->replicas + count; run++) {
        run->name = paths[ensemble->count];
        TRY(runfile_read(run->name, &run->results));
        ensemble->count++;
        TRY(check_run_format(run, format));
        for (const Replica *other = ensemble->replicas; other < run; other++)
            TRY(compare_runs(other, run, accept));
    }
    return DONE;
}

/* Adds `#` lines: the settings common to all runs, then each run's own couplings and length. */
static void describe_runs(const Ensemble *ensemble, Table *table)
{
    const Plan *plan = ensemble_plan(ensemble);
    const Replica *end = ensemble->replicas + ensemble->count;
    KeySet varying = 0;
    for (const Replica *run = ensemble->replicas; run < end; run++)
        varying |= keys_differing(plan, &run->results.plan);
    const KeySet physics = keys_of_kind(KEYS_PHYSICS), used = keys_in_use(plan) | varying;
    OWNED char *common = keys_text(physics & used & ~varying, plan), *method = NULL;
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (key->kind == KEYS_METHOD && (key_set_of(key) & used & ~KEY_SET(charge)) &&
            strcmp(key_get(key, plan).text, "no") != 0)
            memory_append(&method, " %s=%s", key->name,
                          varying & key_set_of(key) ? "both" : key_get(key, plan).text);
    table_note(table, "physics:%s", common);
    table_note(table, "method:%s", method);
    for (const Replica *run = ensemble->replicas; run < end; run++) {
        const Plan *own = &run->results.plan;
        OWNED char *couplings =
            keys_text((physics & varying) | (plan_has_charge(own) ? KEY_SET(charge) : 0), own);
        table_note(table, "run:%s seed=%" PRIu64 " sweeps=%" PRId64 " blocks=%d chains=%d",
                   couplings, own->seed, own->sweeps, own->blocks, own->chains);
    }
}

/* The factors that reweight a run's histogram of M monomer pairs to the first run's source, by the
 * ratio of sources to the power 2 M. A common factor weights the run by the precision of its Binder
 * ratio. */
static void weigh_pairs(const Dataset *dataset, const Results *run, double factors[BINDER_BINS])
{
    double seen[BINDER_BINS] = {0};
    for (int32_t block = 0; block < run->plan.blocks; block++)
        for (int64_t pairs = 0; pairs < BINDER_BINS; pairs++)
            seen[pairs] += distribution_at(&run->distributions[block][BY_PAIRS], pairs);
    const double precision = 1 / (1 / seen[0] + 4 / seen[1] + 1 / seen[2]);
    const double ratio = dataset->plan.model.source / run->plan.model.source;
    for (size_t pairs = 0; pairs < BINDER_BINS; pairs++)
        factors[pairs] =
            precision > 0 ? precision / seen[1] * pow(ratio, 2 * ((double)pairs - 1)) : 0;
}

static void add_blocks(Dataset *dataset, const Results *run)
{
    SumField fields[SUMS_MAX_FIELDS];
    const Plan *plan = &run->plan;
    const size_t count = sums_fields(&dataset->plan, fields),
                 length = (size_t)plan_chain_blocks(plan);
    double factors[BINDER_BINS];
    if (dataset->mixes_sources)
        weigh_pairs(dataset, run, factors);
    for (size_t block = 0; block < (size_t)plan->blocks; block++) {
        if (block % length < dataset->skipped)
            continue;
        double *row = dataset->sums + dataset->rows * dataset->width;
        dataset->sizes[dataset->rows++] = (double)plan_block_steps(plan);
        for (const SumField *field = fields; field < fields + count; field++)
            memcpy(row + field->offset,
                   run->sums + block * sums_width(plan) +
                       sums_column(plan, field->sum, field->momentum),
                   field->length * sizeof *row);
        for (size_t i = 0; i < dataset->bins.count; i++)
            row[sums_width(&dataset->plan) + i] =
                (dataset->mixes_sources ? factors[i] : 1) *
                distribution_at(&run->distributions[block][dataset->bins.kind],
                                dataset->bins.first + (int64_t)i);
        if (block % length == length - 1)
            chains_close(&dataset->chains, dataset->rows);
    }
    chains_close(&dataset->replicas, dataset->rows);
}

/* Adds to `all` what theory expects of one run's thermalisation and autocorrelation. */
static void add_theory(const Plan *plan, size_t skipped, TheoryEstimate *all)
{
    const Action *action = action_of(&plan->model);
    const Expectation expected = action->expect(plan);
    const double block = (double)plan->sweeps / plan->blocks;
    const double hot = ceil((ceil(expected.thermalize) - 1 - (double)plan->thermalize) / block);
    all->tau = fmax(all->tau, expected.tau / CAUTION / block);
    all->likely_tau = fmax(all->likely_tau, fmin(expected.tau, TRUSTED_TAU) / block);
    all->tunnelling = expected.tunnelling;
    if (hot <= (double)skipped)
        return;
    Plan again = *plan;
    again.field = PLAN_AUTOMATIC;
    plan_complete(&again, &(Refusal){0});
    all->thermalize = fmax(all->thermalize, ceil(action->expect(&again).thermalize));
    /* If over half a chain is predicted to be unthermalised, no part of it is trusted. */
    const size_t rows = 2 * hot > plan_chain_blocks(plan) ? SIZE_MAX : (size_t)hot - skipped;
    all->hot_rows = rows > all->hot_rows ? rows : all->hot_rows;
}

static void fill_runs(Dataset *dataset)
{
    const Ensemble *ensemble = dataset->ensemble;
    const Replica *end = ensemble->replicas + ensemble->count;
    Plan *plan = &dataset->plan;
    *plan = ensemble->replicas->results.plan;
    dataset->is_joint = true;
    size_t blocks = 0;
    Range charges = RANGE_EMPTY;
    for (const Replica *run = ensemble->replicas; run < end; run++) {
        results_cover(&run->results, BY_CHARGE, &charges);
        blocks += (size_t)run->results.plan.blocks;
        plan->absent |= run->results.plan.absent;
        dataset->mixes_sources |= run->results.plan.model.source != plan->model.source;
        add_theory(&run->results.plan, dataset->skipped, &dataset->theory);
    }
    if (sums_held(plan, SUM_SECTORS))
        dataset->bins = (Bins){BY_CHARGE, charges.first, range_length(charges)};
    if (observables_have_binder(plan))
        dataset->bins = (Bins){BY_PAIRS, 0, BINDER_BINS};
    dataset->width = sums_width(plan) + dataset->bins.count;
    dataset->sums = memory_allocate(blocks, dataset->width * sizeof(double));
    dataset->sizes = memory_allocate(blocks, sizeof(double));
    for (const Replica *run = ensemble->replicas; run < end; run++)
        add_blocks(dataset, &run->results);
    dataset->catalog = observables_catalog(plan, dataset->bins);
    dataset->statuses = event_counts_judge(dataset);
    /* The worm's equilibrium identities can be tested only if all runs have the same source. */
    dataset->sum_rule_p =
        dataset->mixes_sources
            ? 1
            : control_variates_p_value(plan, dataset->sums, dataset->rows, dataset->width);
    control_variates_subtract(plan, dataset->sums, dataset->rows, dataset->width);
}

/* A run's observables are ratios of its sums, so the number of steps drops out. */
static void evaluate_runs(const Dataset *dataset, const double *sums, double size, double *values)
{
    (void)size;
    observables_evaluate(&dataset->plan, dataset->bins, sums, values);
}

const InputKind from_runs = {"block",   "chain",       read_runs,       describe_runs,
                             fill_runs, evaluate_runs, timeseries_name, timeseries_of_runs};
