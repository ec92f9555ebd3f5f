/* Fuzzes the reader of text tables with a sample to a row or a column, plain or in gzip. */
#include "tests/fuzz/samples.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const SampleFormat formats[] = {
        {.tag = "pion"},
        {.skip = 2},
        {.point = '.'},
        {.point = ','},
        {.first_column = 2},
        {.first_column = 1, .last_column = 2},
        {.transpose = true},
        {.stack = true},
        {.resampled = RESAMPLED_JACKKNIFE},
        {.resampled = RESAMPLED_JACKKNIFE, .shifts = true, .origin = 1},
        {.part = PART_IMAGINARY},
        {.average = true, .first_column = 2, .columns = {[AS_CONFIG] = "1"}, .skip = 1},
        {.rank = 2, .axes = {{.role = AS_TIME}, {.role = AS_VALUE, .first = 1}}},
        {.pattern = "*/{config}"},
    };
    return check_bytes(bytes, size, formats, sizeof formats / sizeof *formats);
}
