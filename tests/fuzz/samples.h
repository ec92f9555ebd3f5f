/* Any bytes are tables of finite numbers or are refused, whatever the options. */
#pragma once

#include <math.h>

#include "pipeline/import/samples.h"
#include "tests/fuzz/target.h"

static inline void check_samples(const char *path, const SampleFormat *format)
{
    SampleSet set;
    const Outcome outcome = samples_read(&path, 1, format, &set);
    for (const Samples *one = set.items; outcome == DONE && one < set.items + set.count; one++) {
        if (one->rows == 0 || one->columns == 0)
            abort();
        for (size_t i = 0; i < one->rows * one->columns; i++)
            if (!isfinite(one->values[i]))
                abort();
        free(samples_place(one, one->rows - 1));
    }
    sample_set_free(&set);
}

/* With no options, and with one of the formats. */
static inline int check_bytes(const uint8_t *bytes, size_t size, const SampleFormat *formats,
                              size_t count)
{
    const Input input = input_open(bytes, size);
    check_samples(input.path, &(SampleFormat){0});
    check_samples(input.path, &formats[size % count]);
    close(input.descriptor);
    return 0;
}
