/* What the name of a column says about it, and the order of names. */
#pragma once

typedef enum {
    MEANS_NONE,
    MEANS_INDEX,  /* perhaps one */
    MEANS_CONFIG, /* the place in a Markov chain */
    MEANS_TIME,
    MEANS_VALUE,
    MEANS_REAL,
    MEANS_IMAGINARY,
    MEANS_COUNT
} Meaning;

/* The name may be NULL. */
Meaning name_meaning(const char *name);

/* The natural order, in which numbers count by their values: c9, c010, c11. */
int name_compare(const char *first, const char *second);
