/* Text with a number to a row. */
#include "tests/fuzz/samples.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const SampleFormat formats[] = {
        {.fields = {"1", "2"}},
        {.fields = {"2", "3", "1"}, .skip = 1},
        {.fields = {NULL, "im"}},
        {.fields = {"t", "re", "config"}, .resampled = RESAMPLED_BOOTSTRAP},
        {.tag = "pion", .part = PART_REAL},
    };
    return check_bytes(bytes, size, formats, sizeof formats / sizeof *formats);
}
