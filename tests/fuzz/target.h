/* What the targets of `make fuzz` share. They abort on a fault, so that libFuzzer
 * keeps the input. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* The fuzzer's bytes as a file in memory, for readers that take a path. */
typedef struct {
    int descriptor;
    char path[32];
} Input;

static inline Input input_open(const void *bytes, size_t size)
{
    Input input = {.descriptor = memfd_create("input", 0)};
    if (input.descriptor < 0 || write(input.descriptor, bytes, size) != (ssize_t)size)
        abort();
    snprintf(input.path, sizeof input.path, "/proc/self/fd/%d", input.descriptor);
    return input;
}
