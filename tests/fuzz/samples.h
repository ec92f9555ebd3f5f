/* What the fuzzers of tables check: any bytes are read as finite numbers or are refused. */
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
        for (size_t i = 0; one->statuses != NULL && i < one->columns; i++)
            if (one->statuses[i] >= STATUS_COUNT || !(one->systematics[i] >= 0))
                abort();
        free(samples_place(one, one->rows - 1));
    }
    sample_set_free(&set);
}

/* Reads the bytes twice: with no options, and with one of the formats, chosen by their number. */
static inline int check_bytes(const uint8_t *bytes, size_t size, const SampleFormat *formats,
                              size_t count)
{
    const Input input = input_open(bytes, size);
    check_samples(input.path, &(SampleFormat){0});
    check_samples(input.path, &formats[size % count]);
    close(input.descriptor);
    return 0;
}
