/* Allocation for the tools. No tool can go on without its memory, and none writes a file in place,
 * so these functions report a failure and exit with FAILED. The kernel does not use them. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

/* SCOPED(f) before a local variable calls f(&variable) at the end of its block, on every way out.
 * OWNED before a local pointer frees it there. */
#define SCOPED(release) __attribute__((cleanup(release)))
#define OWNED SCOPED(memory_release)
void memory_release(void *address_of_pointer);

/* Returns a pointer that another library allocated, or exits with "out of memory" if it is NULL. */
void *memory_require(void *pointer) __attribute__((returns_nonnull));

/* calloc() and realloc() for `count` items of `size` bytes. Neither returns NULL. */
void *memory_allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resize(void *pointer, size_t count, size_t size) __attribute__((returns_nonnull));

/* Resizes an array, or returns false and leaves it as it was, so that the caller can say why the
 * memory was needed. */
bool memory_try_resize(void *address_of_pointer, size_t count, size_t size);

/* The memory of this process in bytes, or 0 where that is unknown. */
typedef struct {
    size_t mapped;   /* the whole address space */
    size_t resident; /* the pages that are in RAM */
    size_t data;     /* the data and the stack */
} Footprint;

Footprint memory_footprint(void);

/* Appends formatted text to `*text`, which is an allocated string or NULL. Each call measures the
 * string anew, so long text belongs in a Buffer. */
void memory_append(char **text, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A new formatted string, for the caller to free. */
char *memory_vprintf(const char *format, va_list arguments) __attribute__((format(printf, 1, 0)));
#define memory_printf(...)                    \
    ({                                        \
        char *printed = NULL;                 \
        memory_append(&printed, __VA_ARGS__); \
        printed;                              \
    })

/* A growing array of bytes, always followed by a zero byte. A Buffer of all zeros is empty. */
typedef struct {
    char *bytes;
    size_t size, capacity;
} Buffer;

/* Appends bytes to the buffer, and returns their address, which holds until the next call. */
char *buffer_append(Buffer *buffer, const void *bytes, size_t size);
void buffer_free(Buffer *buffer);
