/* A hash table that numbers its keys 0, 1, 2... in the order in which they are first seen. A key is
 * any run of bytes. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "pipeline/base/memory.h"

/* A Dictionary of all zeros is empty. */
typedef struct {
    size_t count, capacity;
    struct Entry *entries;
    uint32_t *buckets; /* [2 * capacity]: the number of a key plus 1, or 0 in an empty bucket */
} Dictionary;

/* The number of the key. A key that is new is added, and gets the next number. */
uint32_t dictionary_number(Dictionary *dictionary, const void *key, size_t size);

/* The key that has this number. It ends in a zero byte, and lasts until dictionary_free(). */
const char *dictionary_key(const Dictionary *dictionary, uint32_t number);

/* dictionary_number() for a string. */
uint32_t dictionary_index(Dictionary *dictionary, const char *text);

/* The dictionary's own copy of a string, so that equal strings give equal pointers. */
const char *dictionary_keep(Dictionary *dictionary, const char *text);
#define dictionary_printf(dictionary, ...)               \
    ({                                                   \
        OWNED char *unkept = memory_printf(__VA_ARGS__); \
        dictionary_keep(dictionary, unkept);             \
    })
void dictionary_free(Dictionary *dictionary);
