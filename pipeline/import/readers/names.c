#include "pipeline/import/readers/names.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"

/* The usual names of each kind of column. A blank stands on both sides of every name. */
static const char *const names[MEANS_COUNT] = {
    [MEANS_INDEX] = " index idx i n row id sample ",
    [MEANS_CONFIG] =
        (" cfg cnfg conf config configuration icfg iconf cfg_id conf_id config_id traj "
         "trajectory sweep step iteration "),
    [MEANS_SOURCE] = " src source isrc src_id source_id tsrc t_src tsource t_source hit ",
    [MEANS_TIME] = " t time slice tslice t_slice timeslice time_slice tau t/a x0 ",
    [MEANS_VALUE] = " value val c g c(t) g(t) corr correlator ",
};

/* Whether any run of letters in the name is in the list, as "re" is in re(c), c_re and re3. */
static bool has_word(const char *name, const char *list)
{
    while (*name != '\0') {
        const size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz");
        char word[40];
        snprintf(word, sizeof word, " %.*s ", (int)length, name);
        if (length > 0 && strstr(list, word) != NULL)
            return true;
        name += length > 0 ? length : 1;
    }
    return false;
}

Meaning name_meaning(const char *name)
{
    char key[36] = " ";
    if (name == NULL || *name == '\0' || strlen(name) > sizeof key - 3)
        return MEANS_NONE;
    size_t length = 1;
    for (; *name != '\0'; name++)
        key[length++] = (char)(*name == ' ' ? '_' : tolower((unsigned char)*name));
    key[length] = ' ';
    for (Meaning meaning = MEANS_INDEX; meaning <= MEANS_VALUE; meaning++)
        if (strstr(names[meaning], key) != NULL)
            return meaning;
    return has_word(key, " re real ")             ? MEANS_REAL
           : has_word(key, " im imag imaginary ") ? MEANS_IMAGINARY
                                                  : MEANS_NONE;
}

bool name_is_count(const char *name)
{
    return *name != '\0' && name[strspn(name, "0123456789")] == '\0';
}

bool names_share_stem(const char *first, const char *second)
{
    for (;; first++, second++) {
        first += strspn(first, "0123456789");
        second += strspn(second, "0123456789");
        if (*first != *second || *first == '\0')
            return *first == *second;
    }
}

/* Natural order: c9, c010, c11. glibc's strverscmp() would take the 010 for a fraction. */
int name_compare(const char *first, const char *second)
{
    const char *a = first, *b = second;
    while (*a != '\0' && (*a == *b || (isdigit((uint8_t)*a) && isdigit((uint8_t)*b)))) {
        size_t length = 1;
        if (isdigit((uint8_t)*a)) {
            a += strspn(a, "0");
            b += strspn(b, "0");
            length = strspn(a, "0123456789");
            const size_t other = strspn(b, "0123456789");
            const int order =
                length != other ? (length > other) - (length < other) : memcmp(a, b, length);
            if (order != 0)
                return order;
        }
        a += length;
        b += length;
    }
    return *a != *b ? (uint8_t)*a - (uint8_t)*b : strcmp(first, second);
}

bool pattern_has_fields(const char *pattern)
{
    return pattern != NULL && (strchr(pattern, '*') != NULL || strstr(pattern, "{config}") ||
                               strstr(pattern, "{origin}") || strstr(pattern, "{replica}"));
}

/* Where to store the match of the {config}, {origin}, {replica} or * that starts `pattern`, or
 * NULL. */
static char **find_field(const char *pattern, Fields *fields)
{
    return *pattern == '*'                         ? &fields->rest
           : strncmp(pattern, "{config}", 8) == 0  ? &fields->config
           : strncmp(pattern, "{origin}", 8) == 0  ? &fields->origin
           : strncmp(pattern, "{replica}", 9) == 0 ? &fields->replica
                                                   : NULL;
}

/* Matches a name to a pattern by backtracking. Each wildcard, such as * or {replica}, takes the
 * longest text that works, but no digits of a number that the next wildcard needs. */
static bool match_from(const char *pattern, const char *name, Fields *fields, bool *agrees)
{
    char **field = NULL;
    for (; (field = find_field(pattern, fields)) == NULL; pattern++, name++)
        if (*pattern != *name || *name == '\0')
            return *pattern == *name;
    const bool is_number = field == &fields->config || field == &fields->origin;
    const char *after = *pattern == '*' ? pattern + 1 : strchr(pattern, '}') + 1;
    size_t length = is_number ? strspn(name, "0123456789") : strcspn(name, "/");
    if (is_number && length == 0)
        return false;
    while ((length > 0 && *after == '{' && isdigit((uint8_t)name[length - 1]) &&
            isdigit((uint8_t)name[length])) ||
           !match_from(after, name + length, fields, agrees))
        if (is_number || length-- == 0)
            return false;
    for (; is_number && length > 1 && *name == '0'; length--)
        name++;
    OWNED char *text = memory_printf("%.*s", (int)length, name);
    if (is_number && *field != NULL)
        *agrees &= strcmp(*field, text) == 0;
    else
        memory_append(field, "%s%s", *field != NULL ? "/" : "", text);
    return true;
}

bool pattern_match(const char *pattern, const char *name, Fields *fields)
{
    bool agrees = true;
    return match_from(pattern, name, fields, &agrees) && agrees;
}

void fields_free(Fields *fields)
{
    free(fields->replica);
    free(fields->config);
    free(fields->origin);
    free(fields->rest);
}
