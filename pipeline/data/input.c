#include "pipeline/data/input.h"

#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/import/names.h"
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

static void parse_columns(const Arguments *arguments, SampleFormat *format)
{
    const char *text = arguments->values[OPTION_COLUMNS];
    char *end = NULL;
    format->first_column = format->last_column = strtoul(text, &end, 10);
    const bool open = *end == ':' && (end[1] == '\0' || end[1] == ':');
    if (*end == ':')
        format->last_column = strtoul(end + 1, &end, 10);
    format->column_step = 1;
    if (*end == ':')
        format->column_step = strtoul(end + 1, &end, 10);
    if (text[strspn(text, "0123456789:")] != '\0' || *end != '\0' || format->first_column < 1 ||
        format->column_step < 1 || (!open && format->last_column < format->first_column))
        arguments_reject(
            arguments,
            "--columns needs A, A:B or A:, and perhaps :STEP, with 1 <= A <= B, not \"%s\"", text);
}

static void parse_axes(const Arguments *arguments, SampleFormat *format)
{
    const List list = arguments_list(arguments, OPTION_AXES);
    for (; format->rank < list.count; format->rank++) {
        const char *word = list.words[format->rank];
        format->axes[format->rank] =
            name_is_count(word)
                ? (Axis){AS_VALUE, .first = strtoul(word, NULL, 10)}
                : (Axis){.role = (DataRole)arguments_choice(arguments, OPTION_AXES, word,
                                                            role_names, AS_VALUE, 0)};
    }
}

/* How many options give a role to an axis, a column or a name. */
static size_t count_role(const SampleFormat *format, DataRole role)
{
    OWNED char *field = memory_printf("{%s}", role_names[role]);
    size_t count = (format->pattern != NULL && strstr(format->pattern, field) != NULL) ||
                   (format->dataset != NULL && strstr(format->dataset, field) != NULL);
    for (size_t axis = 0; axis < format->rank; axis++)
        count += format->axes[axis].role == role;
    return count + (format->columns[role] != NULL);
}

static void check_layout(const Arguments *arguments, const SampleFormat *format, bool has_origin)
{
    if (format_is_long(format) && (format->first_column > 0 || format->transpose || format->stack))
        arguments_reject(
            arguments,
            "--time, --value and --config take the place of --columns, --transpose and --stack");
    const bool labels_rows =
        format->columns[AS_CONFIG] != NULL || format->columns[AS_ORIGIN] != NULL;
    if (labels_rows && (format->transpose || format->stack))
        arguments_reject(arguments, "no column can label the rows under --transpose or --stack");
    if (format->rank > 0 &&
        (format_is_long(format) || labels_rows || format->transpose || format->stack))
        arguments_reject(
            arguments,
            "--axes takes the place of --time, --value, --config, --transpose and --stack");
    for (DataRole role = 0; role < AS_VALUE; role++)
        if (role != AS_AVERAGE && count_role(format, role) + (role == AS_ORIGIN && has_origin) > 1)
            arguments_reject(arguments, "the options say twice what the %s is", role_names[role]);
    if (format->antiperiodic && !format->shifts)
        arguments_reject(arguments,
                         "--antiperiodic is about shifts, and needs --origin or {origin}; "
                         "the fit of an odd correlator is --model sinh");
}

static void parse_layout(const Arguments *arguments, SampleFormat *format)
{
    for (size_t option = OPTION_TAG; option < SAMPLE_OPTION_COUNT; option++) {
        const Option *about = &arguments->program->options[option];
        if (about->value != NULL && option != OPTION_COLUMNS && arguments_flag(arguments, option) &&
            *arguments->values[option] == '\0')
            arguments_reject(arguments, "--%s needs a %s", about->name,
                             option == OPTION_TAG ? "tag" : "name");
    }
    format->columns[AS_TIME] = arguments->values[OPTION_TIME];
    format->columns[AS_VALUE] = arguments->values[OPTION_VALUE];
    format->columns[AS_CONFIG] = arguments->values[OPTION_CONFIG];
    format->pattern = arguments->values[OPTION_PATTERN];
    format->dataset = arguments->values[OPTION_DATASET];
    format->transpose = arguments_flag(arguments, OPTION_TRANSPOSE);
    format->stack = arguments_flag(arguments, OPTION_STACK);
    format->average = arguments_flag(arguments, OPTION_AVERAGE);
    format->antiperiodic = arguments_flag(arguments, OPTION_ANTIPERIODIC);
    if (arguments_flag(arguments, OPTION_COLUMNS))
        parse_columns(arguments, format);
    parse_axes(arguments, format);
    const char *origin = arguments->values[OPTION_ORIGIN];
    const bool is_slice = origin != NULL && strchr("+-.0123456789", *origin) != NULL;
    if (is_slice)
        format->origin =
            (size_t)arguments_integer(arguments, OPTION_ORIGIN, 0, SAMPLES_MAX_COLUMNS - 1, 0);
    else
        format->columns[AS_ORIGIN] = origin;
    format->shifts = is_slice || count_role(format, AS_ORIGIN) > 0;
    check_layout(arguments, format, is_slice);
}

/* 1 or 2 for these words, and 0 if the option is absent. */
static size_t choose(const Arguments *arguments, size_t option, const char *first,
                     const char *second)
{
    return (arguments_choice(arguments, option, arguments->values[option],
                             (const char *[]){first, second}, 2, 2) +
            1) %
           3;
}

static SampleFormat parse_format(const Arguments *arguments, Accept accept)
{
    SampleFormat format = {0};
    if (!accept_reweights(accept))
        format.skip = (size_t)arguments_integer(arguments, OPTION_SKIP, 0, INT32_MAX, 0);
    if (!accepts_tables(accept))
        return format;
    format.tag = arguments->values[OPTION_TAG];
    format.point = "\0.,"[choose(arguments, OPTION_DECIMAL, "point", "comma")];
    format.resampled = (Resampling)choose(arguments, OPTION_RESAMPLED, "jackknife", "bootstrap");
    format.part = (Part)choose(arguments, OPTION_PART, "real", "imaginary");
    if (format.resampled != 0 && format.skip > 0)
        arguments_reject(arguments, "--skip cannot take rows out of resampled ones");
    parse_layout(arguments, &format);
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
    const List listed = arguments_list(input->arguments, OPTION_KEYS);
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
