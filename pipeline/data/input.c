#include "pipeline/data/input.h"

#include <signal.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/runfile/runfile.h"
#include "pipeline/spec/key_set.h"

/* A scan's rows wait in memory for the `#` lines of later points. So these signals end a scan only
 * after the present point, when its rows so far have been printed. */
static const int STOP_SIGNALS[] = {SIGINT, SIGTERM};
enum { STOP_COUNT = sizeof STOP_SIGNALS / sizeof *STOP_SIGNALS };

typedef struct {
    const Arguments *arguments;
    Accept accept;
    SampleFormat format;
    Analysis *analysis;
    const void *request;
    Table table;
    const Key *keys[KEY_COUNT]; /* the keys that lead each row, in their order */
    size_t key_count;
    KeySet grouping;         /* runs that agree in these keys are one point of the scan */
    bool defers[STOP_COUNT]; /* whether defer_stop() was made the handler of each stop signal */
} Input;

/* A signal handler that records its call by uninstalling itself. A second Ctrl-C then ends the tool
 * at once. A second SIGTERM is ignored, since timeout(1) sends two. */
static void defer_stop(int number)
{
    signal(number, number == SIGINT ? SIG_DFL : SIG_IGN);
}

static bool has_handler(int number, void (*handler)(int))
{
    struct sigaction action;
    return sigaction(number, NULL, &action) == 0 && action.sa_handler == handler;
}

static bool is_stopped(const Input *input)
{
    for (size_t i = 0; i < STOP_COUNT; i++)
        if (input->defers[i] && !has_handler(STOP_SIGNALS[i], defer_stop))
            return true;
    return false;
}

/* Prints the table, and then lets a deferred signal end the process. */
static Outcome finish(Input *input)
{
    int stop = 0;
    for (size_t i = 0; i < STOP_COUNT; i++)
        if (input->defers[i] && signal(STOP_SIGNALS[i], SIG_DFL) != defer_stop)
            stop = STOP_SIGNALS[i];
    const Outcome outcome = table_end(&input->table);
    if (stop != 0)
        raise(stop);
    return outcome;
}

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
    const KeySet joined = key_set_of(accept_coupling(input->accept)) |
                          (input->accept == ACCEPT_ANY_MU ? KEY_SET(charge) : 0);
    if (key_set_of(key) & ~(input->grouping | joined))
        input->keys[input->key_count++] = key;
    input->grouping |= key_set_of(key) & ~joined;
}

/* Finds the keys that tell a scan's points apart. Replicas may differ in their statistics. But two
 * runs of one seed are no replicas, so any key in which those differ makes points of them. */
static void choose_keys(Input *input, const Plan *plans, size_t count)
{
    const List listed = input->arguments->values[OPTION_KEYS].list;
    for (size_t i = 0; i < listed.count; i++) {
        if (key_find(listed.words[i]) == NULL)
            arguments_reject(input->arguments, "--keys: unknown key \"%s\"", listed.words[i]);
        add_key(input, key_find(listed.words[i]));
    }
    const KeySet methods = keys_of_kind(KEYS_METHOD);
    KeySet varying = 0, within_seed = 0;
    for (const Plan *one = plans; one < plans + count; one++) {
        varying |= keys_differing(plans, one);
        for (const Plan *other = plans; other < one; other++)
            if (one->seed == other->seed && spec_difference(one, other, KEYS_METHOD) == NULL)
                within_seed |= keys_differing(one, other);
    }
    varying &= accept_reweights(input->accept) ? keys_of_kind(KEYS_PHYSICS) : methods;
    varying |= listed.count > 0 ? 0 : within_seed;
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (varying & key_set_of(key))
            add_key(input, key);
    keys_note_common(&input->table, varying, plans);
    /* Unless runs of one seed differ in it, `sweeps` is only a column, with the replicas' sum. */
    if (!(within_seed & KEY_SET(sweeps)))
        input->grouping &= ~KEY_SET(sweeps);
}

/* Analyses each point of a scan, in the order of their first files. A point's `sweeps` is the total
 * of its runs. */
static Outcome analyse_points(Input *input, const Plan *plans, size_t count)
{
    Outcome worst = DONE;
    OWNED const char **paths = memory_allocate(count, sizeof *paths);
    OWNED bool *taken = memory_allocate(count, sizeof *taken);
    for (size_t i = 0; i < STOP_COUNT; i++)
        input->defers[i] =
            has_handler(STOP_SIGNALS[i], SIG_DFL) && signal(STOP_SIGNALS[i], defer_stop) != SIG_ERR;
    for (size_t first = 0; first < count && !is_stopped(input); first++) {
        Plan point = plans[first];
        size_t replicas = 0;
        point.sweeps = 0;
        for (size_t i = first; i < count; i++)
            if (!taken[i] &&
                (taken[i] = !(keys_differing(&plans[first], &plans[i]) & input->grouping))) {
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
    return outcome_worse(outcome, finish(&input));
}
