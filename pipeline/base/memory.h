/* Allocation for the tools. None can go on without its memory, and none writes a file in place, so
 * these report the failure and exit with FAILED. The kernel does not use them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Before a local variable: releases it at the end of its block, on every way out. */
#define SCOPED(release) __attribute__((cleanup(release)))
#define OWNED SCOPED(memory_release)
void memory_release(void *address_of_pointer);

/* Passes on what another library allocated. */
void *memory_require(void *pointer) __attribute__((returns_nonnull));

/* Zeroed. */
void *memory_allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resize(void *pointer, size_t count, size_t size) __attribute__((returns_nonnull));

/* Resizes an array for a caller who has more to say if that fails. It then stays as it was. */
bool memory_try_resize(void *address_of_pointer, size_t count, size_t size);

/* The bytes that the process has mapped, those of them that are in memory, and its data and stack;
 * 0 if unknown. */
typedef struct {
    size_t mapped, resident, data;
} Footprint;

Footprint memory_footprint(void);

/* Adds to a string from these functions, or to NULL. */
void memory_append(char **text, const char *format, ...) __attribute__((format(printf, 2, 3)));
#define memory_printf(...)                    \
    ({                                        \
        char *printed = NULL;                 \
        memory_append(&printed, __VA_ARGS__); \
        printed;                              \
    })
