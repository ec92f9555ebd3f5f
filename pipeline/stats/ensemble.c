#include "pipeline/stats/ensemble.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "pipeline/base/memory.h"
#include "pipeline/runfile/runfile.h"
#include "pipeline/runfile/seal.h"
#include "pipeline/samples/files.h"
#include "pipeline/spec/spec.h"
#include "pipeline/stats/suspects.h"

static Outcome compare_runs(const Replica *earlier, const Replica *later, Accept accept)
{
    const Plan *first = &earlier->results.plan;
    Plan second = later->results.plan;
    const Key *coupling = accept_coupling(accept);
    const bool same_model = spec_difference(first, &second, KEYS_PHYSICS) == NULL;
    if (coupling != NULL)
        memcpy((char *)&second + coupling->offset, (const char *)first + coupling->offset,
               coupling->size);
    const Key *key = spec_difference(first, &second, coupling != NULL ? KEYS_PHYSICS : KEYS_METHOD);
    if (key == &plan_keys[KEY_mu] && plan_seeks(first) && first->charge == second.charge)
        return bad_input("%s: not a replica of %s, as each found its own mu; worm-levels and "
                         "worm-reweight --mu join such runs",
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

static Outcome check_independent(const Samples *first, const Samples *second)
{
    const size_t rows = first->rows < second->rows ? first->rows : second->rows;
    if (memcmp(first->values, second->values, rows * first->columns * sizeof(double)) == 0)
        return bad_input("%s: not independent of %s: their first %zu rows are the same",
                         second->name, first->name, rows);
    return DONE;
}

static Outcome read_tables(Ensemble *ensemble, const char *const *paths, size_t count,
                           const SampleFormat *format)
{
    for (size_t i = 0; i < count && format->dataset != NULL; i++)
        TRY(seal_recognize(paths[i]) ? seal_verify(paths[i], INT32_MAX) : DONE);
    SCOPED(sample_set_free) SampleSet set = {0};
    TRY(samples_read(paths, count, format, &set));
    const Samples *model = set.items;
    for (const Samples *one = set.items + 1; one < set.items + set.count; one++) {
        TRY(files_compare(model, one));
        model = model->names == NULL && one->names != NULL ? one : model;
        for (const Samples *other = set.items; other < one; other++)
            TRY(check_independent(other, one));
    }
    ensemble->replicas = memory_allocate(set.count, sizeof(Replica));
    for (size_t i = 0; i < set.count; i++)
        ensemble->replicas[ensemble->count++] =
            (Replica){set.items[i].name, .samples = set.items[i]};
    set.count = 0;
    return suspects_check_repeats(ensemble);
}

static Outcome check_run_format(const Replica *run, const SampleFormat *format)
{
    if (format->tag != NULL || format->first_column != 0 || format->point != 0 ||
        format->resampled != 0 || format_is_long(format) || format->part != 0 ||
        format->transpose || format->stack)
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

/* A file that is missing is left for its reader to report. */
static Outcome find_kind(const char *const *paths, size_t count, bool *is_runs)
{
    const char *first = NULL;
    for (size_t i = 0; i < count; i++) {
        if (strcmp(paths[i], "-") != 0 && access(paths[i], R_OK) != 0)
            continue;
        const bool is_run = seal_recognize(paths[i]);
        if (first != NULL && is_run != *is_runs)
            return bad_input(
                "%s: not a replica of %s: one is a run file and the other a text table or an array",
                paths[i], first);
        first = first != NULL ? first : paths[i];
        *is_runs = is_run;
    }
    return DONE;
}

Outcome ensemble_read(Ensemble *ensemble, const char *const *paths, size_t count,
                      const SampleFormat *format, Accept accept)
{
    *ensemble = (Ensemble){.is_runs = accept != ACCEPT_ANY_INPUT,
                           .has_columns = format->first_column > 0,
                           .skip = format->skip};
    if (accept == ACCEPT_ANY_INPUT && format->dataset == NULL)
        TRY(find_kind(paths, count, &ensemble->is_runs));
    TRY(ensemble->is_runs ? read_runs(ensemble, paths, count, format, accept)
                          : read_tables(ensemble, paths, count, format));
    ensemble->name =
        memory_printf("%s%s", ensemble->replicas->name, ensemble->count > 1 ? " and the rest" : "");
    return DONE;
}

void ensemble_free(Ensemble *ensemble)
{
    for (size_t i = 0; i < ensemble->count; i++) {
        samples_free(&ensemble->replicas[i].samples);
        results_free(&ensemble->replicas[i].results);
    }
    free(ensemble->replicas);
    free(ensemble->name);
}

const Plan *ensemble_plan(const Ensemble *ensemble)
{
    return ensemble->is_runs ? &ensemble->replicas->results.plan : NULL;
}

/* A key in which the runs differ, as those to reweight may, is noted with each of them. */
static void describe_runs(const Ensemble *ensemble, Table *table)
{
    const Plan *plan = ensemble_plan(ensemble);
    const Replica *end = ensemble->replicas + ensemble->count;
    OWNED char *physics = NULL, *method = NULL;
    bool differs[KEY_COUNT] = {0};
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++) {
        for (const Replica *run = ensemble->replicas; run < end; run++)
            differs[key - plan_keys] |= key_differs(key, plan, &run->results.plan);
        const KeyValue value = key_get(key, plan);
        if (key_is_as_if_absent(key, plan) && !differs[key - plan_keys])
            continue;
        if (key->kind == KEYS_PHYSICS && !differs[key - plan_keys])
            memory_append(&physics, " %s=%s", key->name, value.text);
        else if (key->kind == KEYS_METHOD && strcmp(value.text, "no") != 0 &&
                 key != &plan_keys[KEY_charge])
            memory_append(&method, " %s=%s", key->name,
                          differs[key - plan_keys] ? "both" : value.text);
    }
    table_note(table, "physics:%s", physics);
    table_note(table, "method:%s", method);
    for (const Replica *run = ensemble->replicas; run < end; run++) {
        const Plan *own = &run->results.plan;
        OWNED char *couplings = memory_printf("run:");
        for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
            if (key->kind == KEYS_PHYSICS ? differs[key - plan_keys]
                                          : key == &plan_keys[KEY_charge] && plan_seeks(own))
                memory_append(&couplings, " %s=%s", key->name, key_get(key, own).text);
        table_note(table, "%s seed=%" PRIu64 " sweeps=%" PRId64 " blocks=%d chains=%d", couplings,
                   own->seed, own->sweeps, own->blocks, own->chains);
    }
}

void ensemble_describe(const Ensemble *ensemble, Table *table)
{
    if (ensemble->is_runs)
        describe_runs(ensemble, table);
    for (size_t i = 0; !ensemble->is_runs && i < ensemble->count; i++) {
        const Samples *one = &ensemble->replicas[i].samples;
        table_note(table, "table: %s, %zu rows of %zu columns", basename(one->name), one->rows,
                   one->columns);
        if (one->reading != NULL && *one->reading != '\0')
            table_note(table, "read as with:%s", one->reading);
    }
    if (ensemble->skip > 0)
        table_note(table, "skipped: the first %zu rows of each %s", ensemble->skip,
                   ensemble->is_runs ? "chain" : "table");
}
