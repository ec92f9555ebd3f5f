/* Fuzzes the readers of .npy and HDF5 files. */
#include "tests/fuzz/samples.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const SampleFormat formats[] = {
        {.dataset = "packed"},
        {.dataset = "swapped", .part = PART_IMAGINARY},
        {.columns = {[AS_TIME] = "2", [AS_VALUE] = "3", [AS_CONFIG] = "1"}},
        {.transpose = true},
        {.first_column = 2, .column_step = 2},
        {.part = PART_REAL},
        {.dataset = "*e*", .shifts = true, .origin = 3, .antiperiodic = true},
        {.dataset = "*/{replica}"},
        {.rank = 2, .axes = {{.role = AS_REPLICA}, {.role = AS_CONFIG}}, .skip = 1},
        {.rank = 3, .axes = {{.role = AS_CONFIG}, {.role = AS_TIME}, {.role = AS_PART}}},
        {.rank = 3,
         .axes = {{.role = AS_TIME}, {.role = AS_VALUE, .first = 1}, {.role = AS_ORIGIN}},
         .shifts = true},
    };
    return check_bytes(bytes, size, formats, sizeof formats / sizeof *formats);
}
