#include "pipeline/spec/spec.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/text.h"

static const Limits LIMITS = {"spec", .line_bytes = 1 << 16, .file_bytes = 1 << 20};
static const char COMMAND_LINE[] = "command line";
static const char AFTER_KEY[] = " \t,;:=\"'";

typedef struct {
    Values values; /* the key's values; their count is 0 if it is not set */
    size_t line;   /* the line that set the key, or 0 for the command line */
} Setting;

struct Spec {
    char *name;
    Setting settings[KEY_COUNT];
};

static Outcome refuse_at(const Spec *spec, size_t line, const char *reason)
{
    if (line == 0)
        return bad_input("%s: %s", COMMAND_LINE, reason);
    return bad_input("%s:%zu: %s", spec->name, line, reason);
}

Outcome spec_refuse(const Spec *spec, const Refusal *refusal)
{
    const Key *key = refusal->key != NULL ? key_find(refusal->key) : NULL;
    if (key == NULL || spec_values(spec, key)->count == 0)
        return bad_input("%s: %s", spec->name, refusal->reason);
    return refuse_at(spec, spec->settings[key - plan_keys].line, refusal->reason);
}

static bool refuse_unknown(const char *name, Refusal *refusal)
{
    const Key *near = key_resembling(name);
    if (near != NULL)
        return refuse(refusal, NULL, "unknown key \"%.40s\"; did you mean \"%s\"?", name,
                      near->name);
    return refuse(refusal, NULL,
                  "unknown key \"%.40s\"; worm-spec --template lists the keys, and # starts a "
                  "comment",
                  name);
}

/* Cuts a `key = values` line after its key, and returns the text of the values. In a line without
 * `=`, the key is the first word. */
static char *split_setting(char *line)
{
    char *end = strchr(line, '=');
    if (end == NULL)
        end = line + strcspn(line, AFTER_KEY);
    if (*end == '\0')
        return end;
    *end++ = '\0';
    return end + strspn(end, " \t\"':");
}

static bool add_setting(Spec *spec, char *line, size_t number, Refusal *refusal)
{
    char *values = split_setting(line);
    const char *name = text_trim(line, AFTER_KEY);
    const Key *key = key_find(name);
    if (key == NULL)
        return refuse_unknown(name, refusal);
    Setting *setting = &spec->settings[key - plan_keys];
    if (setting->values.count > 0 && number > 0)
        return refuse(refusal, key->name, "%s is set twice; line %zu has it too", key->name,
                      setting->line);
    if (setting->values.count > 0 && setting->line == 0)
        return refuse(refusal, key->name, "%s is set twice", key->name);
    free(setting->values.items);
    setting->line = number;
    return values_parse(key, values, &setting->values, refusal);
}

static bool could_be_values(const char *text)
{
    Plan plan;
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (key_set(key, text, &plan, &(Refusal){0}))
            return true;
    return *text != '\0' && text[strspn(text, "0123456789+-.eEdD \t,;:\"")] == '\0';
}

/* Whether a line above the first key is a title or a header, such as `key,value`. A line that looks
 * like a mistyped setting is no title, so that the slip is reported. */
static bool is_title(const char *line)
{
    if (strchr(line, '=') != NULL)
        return strncmp(line, "sep=", 4) == 0; /* Excel's line that names the separator */
    OWNED char *word = memory_printf("%s", line), *whole = memory_printf("%s", line);
    const char *rest = text_trim(split_setting(word), AFTER_KEY);
    char *after_name = whole + strcspn(whole, ":,;\t");
    return key_find(word) == NULL && !could_be_values(rest) &&
           !could_be_values(text_trim(after_name, AFTER_KEY));
}

/* Strips the comment and the padding from a line of a spec, in place. */
static char *content(char *line)
{
    line += strspn(line, " \t");
    const bool comment = *line == ';' || text_is_foreign_comment(line);
    line[comment ? 0 : strcspn(line, "#")] = '\0';
    return text_trim(line, " \t,;\"'");
}

static Outcome read_lines(Spec *spec, Text *text)
{
    bool started = false;
    char *line = NULL;
    Outcome outcome = DONE;
    while ((outcome = text_next(text, &line)) == DONE && line != NULL) {
        line = content(line);
        const bool title = *line != '\0' && !started && is_title(line);
        if (title && strpbrk(line, "0123456789") != NULL)
            warning("%s:%zu: \"%.60s\" is taken as a title, and sets nothing; # starts a comment",
                    spec->name, text_line_number(text), line);
        if (*line == '\0' || title)
            continue;
        started = true;
        Refusal refusal;
        if (!add_setting(spec, line, text_line_number(text), &refusal))
            return refuse_at(spec, text_line_number(text), refusal.reason);
    }
    return outcome;
}

static Outcome read_stream(Spec *spec, Stream *stream)
{
    Text *text = text_create(stream);
    free(spec->name);
    spec->name = memory_printf("%s", text_name(text));
    const Outcome outcome = read_lines(spec, text);
    text_close(text);
    return outcome;
}

static Outcome read_word(Spec *spec, const char *word)
{
    if (strchr(word, '=') == NULL)
        return bad_input("%s: \"%s\" is not key=value, and only one spec can be read", COMMAND_LINE,
                         word);
    OWNED char *line = memory_printf("%s", word);
    Refusal refusal;
    return add_setting(spec, line, 0, &refusal) ? DONE : refuse_at(spec, 0, refusal.reason);
}

/* Whether an operand is a file, and not key=value. A file's name may hold `=` too, as
 * scans/mu=0.65.run does. */
static bool names_file(const char *operand)
{
    return operand[strcspn(operand, "=/")] != '=' || access(operand, F_OK) == 0;
}

static Outcome read_operands(Spec *spec, const char *const *operands, size_t count)
{
    size_t file = 0;
    while (file < count && !names_file(operands[file]))
        file++;
    if (file < count) {
        Stream *stream = NULL;
        TRY(stream_open(&stream, operands[file], &LIMITS));
        TRY(read_stream(spec, stream));
    }
    for (size_t i = 0; i < count; i++)
        TRY(i != file ? read_word(spec, operands[i]) : DONE);
    return DONE;
}

static bool needs_space(const Spec *spec)
{
    const Values *d = &spec->settings[KEY_d].values;
    return spec->settings[KEY_nt].values.is_tied || d->count != 1 ||
           strcmp(d->items[0].text, "1") != 0;
}

static bool is_needed(const Spec *spec, const Key *key)
{
    const Values *actions = &spec->settings[KEY_action].values;
    Plan plan = plan_default();
    if (actions->count == 1)
        key_set(&plan_keys[KEY_action], actions->items[0].text, &plan, &(Refusal){0});
    return key->example != NULL && key_applies(key, &plan) &&
           (key != &plan_keys[KEY_ns] || needs_space(spec));
}

static Outcome check_required(const Spec *spec)
{
    OWNED char *missing = NULL;
    size_t count = 0;
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (spec_values(spec, key)->count == 0 && is_needed(spec, key))
            memory_append(&missing, "%s%s", count++ > 0 ? ", " : "", key->name);
    if (count > 0)
        return bad_input("%s: missing the required key%s %s", spec->name, count > 1 ? "s" : "",
                         missing);
    return DONE;
}

static Outcome check_size(const Spec *spec)
{
    size_t points = 1;
    for (size_t i = 0; i < KEY_COUNT; i++) {
        points *= spec_scans(spec, &plan_keys[i]) ? spec->settings[i].values.count : 1;
        if (points > SCAN_MAX_POINTS) {
            Refusal refusal;
            refuse(&refusal, plan_keys[i].name, "%s takes the scan to %zu points; the limit is %d",
                   plan_keys[i].name, points, SCAN_MAX_POINTS);
            return spec_refuse(spec, &refusal);
        }
    }
    return DONE;
}

Spec *spec_create(const char *name)
{
    Spec *spec = memory_allocate(1, sizeof *spec);
    spec->name = memory_printf("%s", name);
    return spec;
}

static Outcome finish(Spec **spec, Outcome outcome)
{
    if (outcome == DONE)
        outcome = check_required(*spec);
    if (outcome == DONE)
        outcome = check_size(*spec);
    if (outcome != DONE) {
        spec_free(*spec);
        *spec = NULL;
    }
    return outcome;
}

Outcome spec_read(Spec **spec, const char *const *operands, size_t count)
{
    *spec = spec_create(COMMAND_LINE);
    return finish(spec, read_operands(*spec, operands, count));
}

Outcome spec_parse(Spec **spec, const char *name, const char *text)
{
    *spec = spec_create(name);
    return finish(spec, read_stream(*spec, stream_from_string(name, text, &LIMITS)));
}

Outcome spec_override(Spec *spec, const char *word)
{
    TRY(read_word(spec, word));
    return check_size(spec);
}

Outcome spec_recognize(const char *path)
{
    Stream *stream = NULL;
    TRY(stream_open(&stream, path, &LIMITS));
    Text *text = text_create(stream);
    bool is_set[KEY_COUNT] = {0};
    size_t lines = 0, keys = 0;
    for (char *line; lines <= 2 * KEY_COUNT && text_next(text, &line) == DONE && line != NULL;) {
        line = content(line);
        lines += *line != '\0';
        split_setting(line);
        const Key *key = key_find(text_trim(line, AFTER_KEY));
        if (key != NULL && !is_set[key - plan_keys]) {
            is_set[key - plan_keys] = true;
            keys++;
        }
    }
    text_close(text);
    return 2 * keys > lines ? DONE : FAILED;
}

void spec_free(Spec *spec)
{
    if (spec == NULL)
        return;
    for (size_t i = 0; i < KEY_COUNT; i++)
        free(spec->settings[i].values.items);
    free(spec->name);
    free(spec);
}

const Values *spec_values(const Spec *spec, const Key *key)
{
    return &spec->settings[key - plan_keys].values;
}

bool spec_scans(const Spec *spec, const Key *key)
{
    return spec_values(spec, key)->count > 1;
}

/* The product of the numbers of values of the scanned keys, from plan_keys[first] on. */
static size_t combinations(const Spec *spec, size_t first)
{
    size_t count = 1;
    for (size_t i = first; i < KEY_COUNT; i++)
        if (spec_scans(spec, &plan_keys[i]))
            count *= spec->settings[i].values.count;
    return count;
}

size_t spec_point_count(const Spec *spec)
{
    return combinations(spec, 0);
}

/* The value of a key at one point of the scan, or NULL if the spec does not set the key. */
static const char *point_value(const Spec *spec, size_t point, size_t key)
{
    const Values *values = &spec->settings[key].values;
    if (values->count == 0)
        return NULL;
    return values->items[point / combinations(spec, key + 1) % values->count].text;
}

char *spec_point_name(const Spec *spec, size_t point)
{
    char *name = NULL;
    for (size_t i = 0; i < KEY_COUNT; i++) {
        if (!spec_scans(spec, &plan_keys[i]))
            continue;
        const char *value = point_value(spec, point, i);
        const bool is_word = *value >= 'a';
        memory_append(&name, "%s%s%s%s", name != NULL ? "_" : "", plan_keys[i].name,
                      is_word ? "-" : "", value);
    }
    return name != NULL ? name : memory_printf("run");
}

Outcome spec_point_draft(const Spec *spec, size_t point, Plan *plan)
{
    *plan = plan_default();
    Refusal refusal;
    for (size_t i = 0; i < KEY_COUNT; i++) {
        const char *value = point_value(spec, point, i);
        if (value != NULL && !key_set(&plan_keys[i], value, plan, &refusal))
            return spec_refuse(spec, &refusal);
    }
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (!key_applies(key, plan) && strcmp(key_get(key, plan).text, key->fallback) != 0) {
            refuse(&refusal, key->name, "%s is no key of action = %s", key->name,
                   action_names[plan->model.action]);
            return spec_refuse(spec, &refusal);
        }
    /* A product nt * ns that overflows is clamped, to a value that plan_complete() refuses. */
    if (spec->settings[KEY_nt].values.is_tied)
        plan->model.nt = (int32_t)fmax(0, fmin((double)plan->model.nt * plan->model.ns, INT32_MAX));
    return DONE;
}

Outcome spec_point_plan(const Spec *spec, size_t point, Plan *plan)
{
    TRY(spec_point_draft(spec, point, plan));
    Refusal refusal;
    if (plan_complete(plan, &refusal))
        return DONE;
    if (spec_point_count(spec) > 1) {
        const Refusal general = refusal;
        OWNED char *name = spec_point_name(spec, point);
        refuse(&refusal, general.key, "%s (at the point %s)", general.reason, name);
    }
    return spec_refuse(spec, &refusal);
}

Outcome spec_single_plan(const Spec *spec, Plan *plan)
{
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (spec_scans(spec, key)) {
            Refusal refusal;
            refuse(&refusal, key->name,
                   "%s has several values, which make a scan; pick one with %s=VALUE, or run them "
                   "all with make analysis SPEC=FILE",
                   key->name, key->name);
            return spec_refuse(spec, &refusal);
        }
    return spec_point_plan(spec, 0, plan);
}
