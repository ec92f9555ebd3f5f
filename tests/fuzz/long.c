/* Fuzzes the reader of text tables with one number to a row. */
#include "tests/fuzz/samples.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const SampleFormat formats[] = {
        {.columns = {[AS_TIME] = "1", [AS_VALUE] = "2"}},
        {.columns = {[AS_TIME] = "2", [AS_VALUE] = "3", [AS_CONFIG] = "1"}, .skip = 1},
        {.columns = {[AS_VALUE] = "im"}},
        {.columns = {[AS_TIME] = "t", [AS_VALUE] = "re"}, .resampled = RESAMPLED_BOOTSTRAP},
        {.average = true},
        {.average = true, .columns = {[AS_ORIGIN] = "src"}, .shifts = true, .antiperiodic = true},
        {.pattern = "{config}", .shifts = true, .origin = 1},
        {.tag = "pion", .part = PART_REAL},
    };
    return check_bytes(bytes, size, formats, sizeof formats / sizeof *formats);
}
