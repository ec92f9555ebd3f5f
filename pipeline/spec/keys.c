#include "pipeline/spec/keys.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

#include "kernel/run/action.h"
#include "pipeline/base/memory.h"
#include "pipeline/base/number.h"
#include "pipeline/base/table.h"

enum { MAX_NAME = 32 };

const Key *key_find(const char *name)
{
    for (size_t i = 0; i < KEY_COUNT; i++)
        if (strcasecmp(name, plan_keys[i].name) == 0)
            return &plan_keys[i];
    return NULL;
}

/* The Damerau-Levenshtein distance: the fewest letters to add, drop, change or swap with a
 * neighbour, to turn one word into the other. */
static size_t edit_distance(const char *typed, const char *name)
{
    const size_t rows = strlen(typed), columns = strlen(name);
    size_t cost[MAX_NAME + 1][MAX_NAME + 1];
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0)
                best = MIN(MIN(cost[i - 1][j], cost[i][j - 1]) + 1,
                           cost[i - 1][j - 1] + (typed[i - 1] != name[j - 1]));
            if (i > 1 && j > 1 && typed[i - 1] == name[j - 2] && typed[i - 2] == name[j - 1])
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    return cost[rows][columns];
}

const Key *key_resembling(const char *name)
{
    char typed[MAX_NAME + 1] = "";
    for (size_t i = 0; i < MAX_NAME && name[i] != '\0'; i++)
        typed[i] = (char)tolower((unsigned char)name[i]);
    const Key *nearest = NULL;
    size_t least = SIZE_MAX;
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++) {
        const size_t length = strlen(key->name), distance = edit_distance(typed, key->name);
        /* A key is suggested if a third of its letters at most are wrong, or if its first 3 to 5
         * letters match. tests/pipeline/spec/specs.bats has the typos that this must catch. */
        const size_t shared = MIN(MIN(length, strlen(typed)), 5);
        const bool same_start = shared >= 3 && strncmp(typed, key->name, shared) == 0;
        if ((distance <= (length + 1) / 3 || same_start) && distance < least) {
            nearest = key;
            least = distance;
        }
    }
    return nearest;
}

static bool set_whole(const Key *key, const char *text, void *field, Refusal *refusal)
{
    if (key_may_be_none(key) && strcasecmp(text, "none") == 0) {
        *(int32_t *)field = PLAN_NONE;
        return true;
    }
    const bool automatic = key_may_be_automatic(key) && strcasecmp(text, "auto") == 0;
    Decimal decimal = {.negative = true, .digits = -PLAN_AUTOMATIC};
    NumberForm form = automatic ? NUMBER_OK : number_decimal(text, &decimal);
    uint64_t size = 0;
    if (form == NUMBER_OK)
        form = number_in_units(decimal, 0, &size);
    const uint64_t most = key->type == TYPE_INT32   ? INT32_MAX
                          : key->type == TYPE_INT64 ? INT64_MAX
                                                    : UINT64_MAX;
    if (form == NUMBER_OUT_OF_RANGE || (form == NUMBER_OK && size > most))
        return refuse(refusal, key->name, "%s = %.40s is too large", key->name, text);
    if (form != NUMBER_OK)
        return refuse(refusal, key->name, "%s must be a whole number%s, not \"%.40s\"", key->name,
                      key_may_be_automatic(key) ? " or auto" : "", text);
    if (decimal.negative && !automatic && (key_may_be_automatic(key) || key->type == TYPE_UINT64))
        return refuse(refusal, key->name, "%s must not be negative", key->name);

    if (key->type == TYPE_UINT64)
        *(uint64_t *)field = size;
    else if (key->type == TYPE_INT64)
        *(int64_t *)field = decimal.negative ? -(int64_t)size : (int64_t)size;
    else
        *(int32_t *)field = decimal.negative ? -(int32_t)size : (int32_t)size;
    return true;
}

static bool set_real(const Key *key, const char *text, double *field, Refusal *refusal)
{
    double value = PLAN_AUTOMATIC;
    const bool automatic = key_may_be_automatic(key) && strcasecmp(text, "auto") == 0;
    const NumberForm form = automatic ? NUMBER_OK : number_real(text, '.', &value);
    if (key_may_be_automatic(key) && !automatic && form == NUMBER_OK && value < 0)
        return refuse(refusal, key->name, "%s must not be negative", key->name);
    if (form == NUMBER_OUT_OF_RANGE)
        return refuse(refusal, key->name, "%s = %.40s is beyond double precision", key->name, text);
    if (form == NUMBER_MALFORMED || isnan(value))
        return refuse(refusal, key->name, "%s must be a number, not \"%.40s\"", key->name, text);
    *field = value == 0 ? 0 : value; /* -0 becomes 0, so that both name the same run */
    return true;
}

static bool set_flag(const Key *key, const char *text, bool *field, Refusal *refusal)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (strcasecmp(text, words[i]) == 0) {
            *field = i % 2 == 1;
            return true;
        }
    return refuse(refusal, key->name, "%s must be yes or no, not \"%.40s\"", key->name, text);
}

static bool set_choice(const Key *key, const char *text, int32_t *field, Refusal *refusal)
{
    OWNED char *names = NULL;
    for (int32_t choice = 0; choice <= key->most; choice++) {
        if (strcasecmp(text, key->choices[choice]) == 0) {
            *field = choice;
            return true;
        }
        memory_append(&names, "%s%s", choice > 0 ? " or " : "", key->choices[choice]);
    }
    return refuse(refusal, key->name, "%s must be %s, not \"%.40s\"", key->name, names, text);
}

bool key_set(const Key *key, const char *text, Plan *plan, Refusal *refusal)
{
    void *field = (char *)plan + key->offset;
    switch (key->type) {
    case TYPE_REAL:
        return set_real(key, text, field, refusal);
    case TYPE_FLAG:
        return set_flag(key, text, field, refusal);
    case TYPE_CHOICE:
        return set_choice(key, text, field, refusal);
    default:
        return set_whole(key, text, field, refusal);
    }
}

static KeyValue word_value(const char *word)
{
    KeyValue value;
    snprintf(value.text, sizeof value.text, "%s", word);
    return value;
}

KeyValue key_get(const Key *key, const Plan *plan)
{
    const void *field = (const char *)plan + key->offset;
    KeyValue value;
    switch (key->type) {
    case TYPE_REAL:
        return word_value(*(const double *)field == PLAN_AUTOMATIC && key_may_be_automatic(key)
                              ? "auto"
                              : real_text(*(const double *)field).text);
    case TYPE_FLAG:
        return word_value(*(const bool *)field ? "yes" : "no");
    case TYPE_CHOICE:
        return word_value(key->choices[*(const int32_t *)field]);
    case TYPE_UINT64:
        snprintf(value.text, sizeof value.text, "%" PRIu64, *(const uint64_t *)field);
        return value;
    default: {
        const int64_t whole =
            key->type == TYPE_INT64 ? *(const int64_t *)field : *(const int32_t *)field;
        snprintf(value.text, sizeof value.text, "%" PRId64, whole);
        if (whole == PLAN_NONE && key_may_be_none(key))
            return word_value("none");
        return whole == PLAN_AUTOMATIC && key_may_be_automatic(key) ? word_value("auto") : value;
    }
    }
}

bool key_differs(const Key *key, const Plan *first, const Plan *second)
{
    return memcmp((const char *)first + key->offset, (const char *)second + key->offset,
                  key->size) != 0;
}

Plan plan_default(void)
{
    Plan plan = {0};
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (key->fallback != NULL)
            key_set(key, key->fallback, &plan, &(Refusal){0});
    return plan;
}

bool key_is_as_if_absent(const Key *key, const Plan *plan)
{
    return key->absent != NULL && strcmp(key_get(key, plan).text, key->absent) == 0;
}

/* Whether a spec may omit the key: its default gives the plan's value, and that value either
 * affects only the speed or is what runs did before the key existed. */
static bool is_implied(const Key *key, const Plan *plan)
{
    Plan defaulted = *plan;
    Refusal refusal;
    return (key->is_speed || key_is_as_if_absent(key, plan)) &&
           key_set(key, key->fallback, &defaulted, &refusal) &&
           plan_complete(&defaulted, &refusal) && !key_differs(key, plan, &defaulted);
}

char *spec_format(const Plan *plan, bool brief)
{
    char *text = NULL;
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (key_applies(key, plan) && (!brief || !is_implied(key, plan)))
            memory_append(&text, "%s = %s\n", key->name, key_get(key, plan).text);
    return text;
}

const Key *spec_difference(const Plan *first, const Plan *second, KeyKind kind)
{
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (key->kind <= kind && key_differs(key, first, second))
            return key;
    return NULL;
}
