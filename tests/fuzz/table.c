/* Any bytes are a table of finite numbers or are refused, whatever the options. */
#include <math.h>

#include "pipeline/samples/samples.h"
#include "tests/fuzz/target.h"

static void check_table(const char *path, const SampleFormat *format)
{
    Samples samples;
    if (samples_read(path, format, &samples) != DONE)
        return;
    if (samples.rows == 0 || samples.columns == 0)
        abort();
    for (size_t i = 0; i < samples.rows * samples.columns; i++)
        if (!isfinite(samples.values[i]))
            abort();
    samples_free(&samples);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const SampleFormat formats[] = {
        {.tag = "pion"}, {.skip = 2},         {.point = '.'},
        {.point = ','},  {.first_column = 2}, {.first_column = 1, .last_column = 2},
    };
    const Input input = input_open(bytes, size);
    check_table(input.path, &(SampleFormat){0});
    check_table(input.path, &formats[size % (sizeof formats / sizeof *formats)]);
    close(input.descriptor);
    return 0;
}
