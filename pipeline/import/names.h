/* What the names of columns, files and datasets say, and their order. */
#pragma once

#include <stdbool.h>

typedef enum {
    MEANS_NONE,
    MEANS_INDEX,  /* perhaps one */
    MEANS_CONFIG, /* the place in a Markov chain */
    MEANS_SOURCE,
    MEANS_TIME,
    MEANS_VALUE,
    MEANS_REAL,
    MEANS_IMAGINARY,
    MEANS_COUNT
} Meaning;

/* The name may be NULL. */
Meaning name_meaning(const char *name);

/* Whether it is a whole number, of digits alone. */
bool name_is_count(const char *name);

/* Whether the names are the same but for their digits. */
bool names_share_stem(const char *first, const char *second);

/* The natural order, in which numbers count by their values: c9, c010, c11. */
int name_compare(const char *first, const char *second);

/* What a name has in the places of a pattern's fields. Each is NULL if there is no such field. */
typedef struct {
    char *replica, *config, *origin; /* the last two are numbers, without leading zeros */
    char *rest;                      /* of every * */
} Fields;

/* The pattern may be NULL. */
bool pattern_has_fields(const char *pattern);

/* {config} and {origin} match a whole run of digits, and {replica} and * any text without a slash.
 * A match adds to the fields, and fails if it contradicts them. */
bool pattern_match(const char *pattern, const char *name, Fields *fields);
void fields_free(Fields *fields);
