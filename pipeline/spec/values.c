/* Reads the values of one key. Ranges are stepped in exact decimal arithmetic, so 0.6:1.2:0.05
 * gives the same doubles as the list that it stands for. */
#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/number.h"
#include "pipeline/base/table.h"
#include "pipeline/base/text.h"
#include "pipeline/spec/keys.h"

static const char SEPARATORS[] = " \t,;";
static const char DIGITS[] = "0123456789";

/* A range FROM:TO:STEP, as whole multiples of 10^exponent. */
typedef struct {
    int64_t from, to, step;
    int32_t exponent;
} Progression;

static bool refuse_count(const Key *key, Refusal *refusal)
{
    return refuse(refusal, key->name, "%s has too many values; the limit is %d points in a scan",
                  key->name, SCAN_MAX_POINTS);
}

static bool add_value(const Key *key, const char *text, Values *values, Refusal *refusal)
{
    Plan plan = plan_default();
    if (!key_set(key, text, &plan, refusal))
        return false;
    if (values->count == SCAN_MAX_POINTS)
        return refuse_count(key, refusal);
    if ((values->count & (values->count - 1)) == 0)
        values->items = memory_resize(values->items, 2 * values->count, sizeof *values->items);
    values->items[values->count++] = key_get(key, &plan);
    return true;
}

static bool parse_range(const Key *key, char *text, Progression *range, Refusal *refusal)
{
    Decimal parts[3] = {[2] = {.digits = 1}};
    size_t count = 0;
    NumberForm form = NUMBER_OK;
    while (text != NULL && count < 3 && form == NUMBER_OK)
        form = number_decimal(strsep(&text, ":"), &parts[count++]);
    if (form == NUMBER_MALFORMED ||
        (form == NUMBER_OK && (text != NULL || (count < 3 && key->type == TYPE_REAL))))
        return refuse(refusal, key->name, "a range of %s must be three numbers, FROM:TO:STEP",
                      key->name);

    range->exponent = parts[2].exponent;
    for (size_t i = 0; i < 2; i++)
        if (parts[i].digits != 0 && parts[i].exponent < range->exponent)
            range->exponent = parts[i].exponent;
    int64_t *const fields[] = {&range->from, &range->to, &range->step};
    for (size_t i = 0; i < 3; i++) {
        uint64_t units = 0;
        if (form != NUMBER_OK || number_in_units(parts[i], range->exponent, &units) != NUMBER_OK ||
            units > INT64_MAX / 4)
            return refuse(refusal, key->name, "the range of %s needs more than 18 digits",
                          key->name);
        *fields[i] = parts[i].negative ? -(int64_t)units : (int64_t)units;
    }
    return true;
}

static KeyValue range_value(const Progression *range, int64_t index)
{
    KeyValue value;
    snprintf(value.text, sizeof value.text, "%" PRId64 "e%d", range->from + index * range->step,
             range->exponent);
    return value;
}

static RealText range_value_shown(const Progression *range, int64_t index)
{
    return real_text(strtod(range_value(range, index).text, NULL));
}

static bool add_range(const Key *key, char *text, Values *values, Refusal *refusal)
{
    Progression range = {0};
    if (!parse_range(key, text, &range, refusal))
        return false;
    const int64_t span = range.to - range.from;
    if (range.step == 0 || (span != 0 && (span < 0) != (range.step < 0)))
        return refuse(refusal, key->name,
                      "the step of %s does not lead to the end of its range, FROM:TO:STEP",
                      key->name);
    const int64_t steps = span / range.step;
    if (steps >= SCAN_MAX_POINTS)
        return refuse_count(key, refusal);
    if (span % range.step != 0)
        return refuse(refusal, key->name,
                      "the steps of %s miss the end of its range, FROM:TO:STEP; end it at %s or %s",
                      key->name, range_value_shown(&range, steps).text,
                      range_value_shown(&range, steps + 1).text);
    if (range.exponent < 0 && key->type != TYPE_REAL)
        return refuse(refusal, key->name, "a range of %s must be of whole numbers", key->name);
    for (int64_t i = 0; i <= steps; i++)
        if (!add_value(key, range_value(&range, i).text, values, refusal))
            return false;
    return true;
}

/* Whether the text starts like 0,65. For an integer key an exponent must follow, as in 2,5e5. */
static bool starts_with_decimal_comma(const Key *key, const char *text)
{
    text += strspn(text, "+-");
    const size_t whole = strspn(text, DIGITS);
    if (whole == 0 || text[whole] != ',')
        return false;
    const char *fraction = text + whole + 1;
    const size_t digits = strspn(fraction, DIGITS);
    return digits > 0 && (key->type == TYPE_REAL || isalpha((unsigned char)fraction[digits]));
}

/* Whether a comma could be a decimal mark, as in 0,65 or 2,5e5, but not in 0.5,1,2 or 1e-2,1e-3. */
static bool has_decimal_comma(const Key *key, const char *text)
{
    for (const char *word = text; *word != '\0'; word += strspn(word, " ;")) {
        const char *end = word + strcspn(word, " ;");
        const bool has_point = word + strcspn(word, ". ;") < end;
        for (const char *item = word; item < end && !has_point; item += strcspn(item, " ,;:") + 1)
            if (starts_with_decimal_comma(key, item))
                return true;
        word = end;
    }
    return false;
}

/* Whether an integer looks grouped in thousands, as 20,000 does. Except for counts of sweeps, a
 * group must start with 0 to count, because `nt = 64,128` is a list. */
static bool has_thousands(const Key *key, const char *text)
{
    for (const char *mark = ",. "; *mark != '\0'; mark++) {
        const bool large = key->type == TYPE_INT64 || strstr(text, (char[]){*mark, '0', 0}) != NULL;
        if (key->type != TYPE_REAL && large && number_is_grouped(text, *mark))
            return true;
    }
    return false;
}

/* Turns quotes into blanks, and removes the blanks around a range's colons, in place. */
static char *tidy(char *text)
{
    char *end = text;
    for (const char *c = text; *c != '\0'; c++) {
        const bool blank = strchr(" \t\"'", *c) != NULL;
        while (*c == ':' && end > text && end[-1] == ' ')
            end--;
        if (!blank)
            *end++ = *c;
        else if (end > text && end[-1] != ':')
            *end++ = ' ';
    }
    *end = '\0';
    return text_trim(text, SEPARATORS);
}

static int compare_values(const void *first, const void *second)
{
    return strcmp(((const KeyValue *)first)->text, ((const KeyValue *)second)->text);
}

static bool check_distinct(const Key *key, const Values *values, Refusal *refusal)
{
    OWNED KeyValue *sorted = memory_allocate(values->count, sizeof *sorted);
    memcpy(sorted, values->items, values->count * sizeof *sorted);
    qsort(sorted, values->count, sizeof *sorted, compare_values);
    for (size_t i = 1; i < values->count; i++)
        if (compare_values(&sorted[i - 1], &sorted[i]) == 0)
            return refuse(refusal, key->name, "%s has the value %s twice", key->name,
                          sorted[i].text);
    return true;
}

static bool parse_list(const Key *key, char *text, Values *values, Refusal *refusal)
{
    text = tidy(text);
    if (strchr(text, '=') != NULL)
        return refuse(refusal, key->name, "a second \"=\" after %s; give each key its own line",
                      key->name);
    if (has_decimal_comma(key, text))
        return refuse(refusal, key->name,
                      "%s = %.40s is ambiguous: write a decimal point for one number, or a space "
                      "after the comma for a list",
                      key->name, text);
    if (has_thousands(key, text))
        return refuse(refusal, key->name,
                      "%s = %.40s is ambiguous: write one number without thousands separators, or "
                      "a list with a comma and a space",
                      key->name, text);
    char *rest = NULL;
    for (char *item; (item = strtok_r(text, SEPARATORS, &rest)) != NULL; text = NULL) {
        const bool is_range = strchr(item, ':') != NULL && key->type <= TYPE_REAL;
        if (is_range ? !add_range(key, item, values, refusal)
                     : !add_value(key, item, values, refusal))
            return false;
    }
    if (values->count == 0)
        return refuse(refusal, key->name, "%s has no value", key->name);
    return check_distinct(key, values, refusal);
}

/* The factor in `4*ns` or `ns*4`, `one` for a bare `ns`, and NULL for any other text. */
static char *factor_of_ns(char *text, char *one)
{
    text = text_trim(text, " \t\"'");
    const size_t length = strlen(text);
    if (strcasecmp(text, "ns") == 0)
        return one;
    if (length > 2 && strcasecmp(text + length - 2, "ns") == 0) {
        text[length - 2] = '\0';
        return text_trim(text, " \t*");
    }
    char *after = strncasecmp(text, "ns", 2) == 0 ? text + 2 + strspn(text + 2, " \t") : text;
    return after != text && *after == '*' ? after + 1 : NULL;
}

bool values_parse(const Key *key, char *text, Values *values, Refusal *refusal)
{
    char one[] = "1", *factor = key == &plan_keys[KEY_nt] ? factor_of_ns(text, one) : NULL;
    *values = (Values){.is_tied = factor != NULL};
    if (!parse_list(key, factor != NULL ? factor : text, values, refusal))
        return false;
    return !values->is_tied || values->count == 1 ||
           refuse(refusal, key->name, "nt can be tied to ns by one factor only, as in nt = 4*ns");
}
