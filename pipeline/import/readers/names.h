/* What the names of columns, files and datasets mean, and how they are ordered. */
#pragma once

#include <stdbool.h>

/* What a column's name says that the column holds. */
typedef enum {
    MEANS_NONE,
    MEANS_INDEX,  /* a name such as "n" or "id", which may or may not count the rows */
    MEANS_CONFIG, /* the number of a configuration in a Markov chain */
    MEANS_SOURCE,
    MEANS_TIME,
    MEANS_VALUE,
    MEANS_REAL,
    MEANS_IMAGINARY,
    MEANS_COUNT
} Meaning;

/* The meaning of a column's name, in any case of letters. NULL has no meaning. */
Meaning name_meaning(const char *name);

/* Whether the name consists of digits alone. */
bool name_is_count(const char *name);

/* Whether the names are the same but for their digits. */
bool names_share_stem(const char *first, const char *second);

/* Compares names in their natural order, in which numbers count by value: c9, c010, c11. */
int name_compare(const char *first, const char *second);

/* What a pattern's wildcards, such as {config}, matched in a name. An absent one gives NULL. */
typedef struct {
    char *replica, *config, *origin; /* `config` and `origin` are digits, without leading zeros */
    char *rest;                      /* the text that the pattern's * wildcards match */
} Fields;

/* Whether a pattern has {config}, {origin}, {replica} or a star. NULL has none. */
bool pattern_has_fields(const char *pattern);

/* Matches a name, and stores what the wildcards took in `fields`. Fails if a number contradicts one
 * stored earlier. {config} and {origin} match a run of digits; {replica} and * any text but a
 * slash. */
bool pattern_match(const char *pattern, const char *name, Fields *fields);
void fields_free(Fields *fields);
