/* .npy and HDF5 files. */
#include "tests/fuzz/samples.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const SampleFormat formats[] = {
        {.dataset = "packed"},
        {.dataset = "swapped", .part = PART_IMAGINARY},
        {.fields = {"2", "3", "1"}},
        {.transpose = true},
        {.first_column = 2, .column_step = 2},
        {.part = PART_REAL},
    };
    return check_bytes(bytes, size, formats, sizeof formats / sizeof *formats);
}
