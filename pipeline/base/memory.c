#include "pipeline/base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "pipeline/base/outcome.h"

void *memory_require(void *pointer)
{
    if (pointer == NULL)
        exit(failure("out of memory"));
    return pointer;
}

void memory_release(void *address_of_pointer)
{
    free(*(void **)address_of_pointer);
}

void *memory_allocate(size_t count, size_t size)
{
    return memory_require(calloc(count > 0 ? count : 1, size));
}

void *memory_resize(void *pointer, size_t count, size_t size)
{
    size_t bytes = 0;
    const int overflows = __builtin_mul_overflow(count > 0 ? count : 1, size, &bytes);
    return memory_require(overflows ? NULL : realloc(pointer, bytes));
}

bool memory_try_resize(void *address_of_pointer, size_t count, size_t size)
{
    void *resized = reallocarray(*(void **)address_of_pointer, count > 0 ? count : 1, size);
    if (resized != NULL)
        *(void **)address_of_pointer = resized;
    return resized != NULL;
}

Footprint memory_footprint(void)
{
    char line[128] = "", *rest = line;
    FILE *file = fopen("/proc/self/statm", "r");
    if (file == NULL)
        return (Footprint){0};
    const bool is_read = fgets(line, sizeof line, file) != NULL;
    fclose(file);
    const size_t page = is_read ? (size_t)sysconf(_SC_PAGESIZE) : 0;
    size_t fields[6];
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        fields[i] = page * strtoul(rest, &rest, 10);
    return (Footprint){fields[0], fields[1], fields[5]};
}

char *memory_vprintf(const char *format, va_list arguments)
{
    char *text = NULL;
    return memory_require(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

void memory_append(char **text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    OWNED char *addition = memory_vprintf(format, arguments);
    va_end(arguments);
    const size_t used = *text != NULL ? strlen(*text) : 0, added = strlen(addition) + 1;
    *text = memory_resize(*text, used + added, 1);
    memcpy(*text + used, addition, added);
}

char *buffer_append(Buffer *buffer, const void *bytes, size_t size)
{
    if (buffer->size + size >= buffer->capacity) {
        const size_t capacity = (buffer->size + size + 1) / 2 * 3 + 2;
        buffer->bytes = memory_resize(buffer->bytes, capacity, 1);
        buffer->capacity = capacity;
    }
    char *added = memcpy(buffer->bytes + buffer->size, bytes, size);
    added[size] = '\0';
    buffer->size += size;
    return added;
}

void buffer_free(Buffer *buffer)
{
    free(buffer->bytes);
    *buffer = (Buffer){0};
}
