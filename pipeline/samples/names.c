#include "pipeline/samples/names.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* Each name stands between blanks. */
static const char *const names[MEANS_COUNT] = {
    [MEANS_INDEX] = " index idx i n row id sample ",
    [MEANS_CONFIG] =
        (" cfg cnfg conf config configuration icfg iconf cfg_id conf_id config_id traj "
         "trajectory sweep step iteration "),
    [MEANS_TIME] = " t time slice tslice t_slice timeslice time_slice tau t/a x0 ",
    [MEANS_VALUE] = " value val c g c(t) g(t) corr correlator ",
};

/* Whether one of the name's words is in the list, as in re, Re(C), c_real and im3. */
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

/* Not strverscmp(), which takes a leading zero for the start of a fraction. */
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
