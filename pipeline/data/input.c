#include "pipeline/data/input.h"

#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/runfile/runfile.h"
#include "pipeline/spec/spec.h"

typedef struct {
    const Arguments *arguments;
    Accept accept;
    SampleFormat format;
    Analysis *analysis;
    const void *request;
    Table table;
    const Key *keys[KEY_COUNT]; /* that tell the points apart */
    size_t key_count;
    bool scans_sweeps; /* else that key is only a column, with the sum over the replicas */
} Input;

static SampleFormat parse_format(const Arguments *arguments, Accept accept)
{
    SampleFormat format = {0};
    if (!accept_reweights(accept))
        format.skip = (size_t)arguments->values[OPTION_SKIP].whole;
    if (accepts_tables(accept))
        format_options_read(arguments, RUN_OPTION_COUNT, &format);
    return format;
}

static Outcome analyse(Input *input, const char *const *paths, size_t count)
{
    SCOPED(ensemble_free) Ensemble ensemble = {0};
    TRY(ensemble_read(&ensemble, paths, count, &input->format, input->accept));
    return input->analysis(&ensemble, input->request, &input->table);
}

static void add_key(Input *input, const Key *key)
{
    for (size_t i = 0; i < input->key_count; i++)
        if (input->keys[i] == key)
            return;
    if (key != accept_coupling(input->accept) &&
        !(input->accept == ACCEPT_ANY_MU && key == &plan_keys[KEY_charge]))
        input->keys[input->key_count++] = key;
}

/* Replicas may differ in their statistics, but two runs with one seed are no replicas. */
static bool parts_one_seed(const Key *key, const Plan *plans, size_t count)
{
    for (const Plan *one = plans; one < plans + count; one++)
        for (const Plan *other = one + 1; other < plans + count; other++)
            if (key_differs(key, one, other) && one->seed == other->seed &&
                spec_difference(one, other, KEYS_METHOD) == NULL)
                return true;
    return false;
}

static bool is_scanned(const Input *input, const Key *key, const Plan *plans, size_t count)
{
    if (key->kind > (accept_reweights(input->accept) ? KEYS_PHYSICS : KEYS_METHOD))
        return !arguments_flag(input->arguments, OPTION_KEYS) && parts_one_seed(key, plans, count);
    for (const Plan *other = plans + 1; other < plans + count; other++)
        if (key_differs(key, plans, other))
            return true;
    return false;
}

static void choose_keys(Input *input, const Plan *plans, size_t count)
{
    const List listed = input->arguments->values[OPTION_KEYS].list;
    for (size_t i = 0; i < listed.count; i++) {
        if (key_find(listed.words[i]) == NULL)
            arguments_reject(input->arguments, "--keys: unknown key \"%s\"", listed.words[i]);
        add_key(input, key_find(listed.words[i]));
    }
    OWNED char *common = memory_printf("common:");
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (is_scanned(input, key, plans, count))
            add_key(input, key);
        else if (key->kind == KEYS_PHYSICS && key_applies(key, plans) &&
                 !key_is_as_if_absent(key, plans))
            memory_append(&common, " %s=%s", key->name, key_get(key, plans).text);
    table_note(&input->table, "%s", common);
    input->scans_sweeps = parts_one_seed(&plan_keys[KEY_sweeps], plans, count);
}

static bool same_point(const Input *input, const Plan *first, const Plan *second)
{
    for (size_t i = 0; i < input->key_count; i++)
        if (key_differs(input->keys[i], first, second) &&
            (input->scans_sweeps || input->keys[i] != &plan_keys[KEY_sweeps]))
            return false;
    return true;
}

/* The points come in the order of their first files. A point's sweeps are those of all its runs. */
static Outcome analyse_points(Input *input, const Plan *plans, size_t count)
{
    Outcome worst = DONE;
    OWNED const char **paths = memory_allocate(count, sizeof *paths);
    OWNED bool *taken = memory_allocate(count, sizeof *taken);
    for (size_t first = 0; first < count; first++) {
        Plan point = plans[first];
        size_t replicas = 0;
        point.sweeps = 0;
        for (size_t i = first; i < count; i++)
            if (!taken[i] && (taken[i] = same_point(input, &plans[first], &plans[i]))) {
                paths[replicas++] = input->arguments->operands[i];
                point.sweeps += plans[i].sweeps;
            }
        input->table.lead = (Lead){0};
        for (size_t i = 0; i < input->key_count; i++)
            table_lead(&input->table, input->keys[i]->name, key_get(input->keys[i], &point).text);
        worst = outcome_worse(worst, replicas > 0 ? analyse(input, paths, replicas) : DONE);
    }
    return worst;
}

/* Only the plans are kept, so that a scan needs no more memory than its largest point. */
static Outcome analyse_each(Input *input, const char *const *paths, size_t count)
{
    OWNED Plan *plans = memory_allocate(count, sizeof *plans);
    for (size_t i = 0; i < count; i++) {
        SCOPED(results_free) Results results = {0};
        TRY(runfile_read(paths[i], &results));
        plans[i] = results.plan;
    }
    choose_keys(input, plans, count);
    return analyse_points(input, plans, count);
}

Outcome input_analyse(const Arguments *arguments, Accept accept, Analysis *analysis,
                      const void *request)
{
    const bool each = arguments_flag(arguments, OPTION_EACH);
    size_t pipes = 0;
    for (size_t i = 0; i < arguments->operand_count; i++)
        pipes += strcmp(arguments->operands[i], "-") == 0;
    if (pipes > 1)
        arguments_reject(arguments, "standard input is given twice");
    if (arguments->operand_count == 0)
        arguments_reject(arguments, "needs a run file%s",
                         accepts_tables(accept) ? ", a text table or array, or - for standard input"
                                                : "");
    if (arguments_flag(arguments, OPTION_KEYS) && !each)
        arguments_reject(arguments, "--keys needs --each");
    Input input = {arguments, accept,  parse_format(arguments, accept),
                   analysis,  request, .table = table_create(arguments->program->name)};
    const Outcome outcome =
        (each ? analyse_each : analyse)(&input, arguments->operands, arguments->operand_count);
    return outcome_worse(outcome, table_end(&input.table));
}
