/* Allocation for the tools. None can go on without its memory, and none writes a file in place, so
 * these report the failure and exit with FAILED. The kernel does not use them. */
#ifndef PIPELINE_BASE_MEMORY_H
#define PIPELINE_BASE_MEMORY_H

#include <stddef.h>

/* Passes on what another library allocated. */
void *memory_require(void *pointer) __attribute__((returns_nonnull));

/* Zeroed. */
void *memory_allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resize(void *pointer, size_t count, size_t size) __attribute__((returns_nonnull));
char *memory_printf(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

#endif
