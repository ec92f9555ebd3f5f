/* Knows a file by its first bytes, and hands it to the reader of its format. */
#pragma once

#include "pipeline/samples/samples.h"

/* The table as the file has it. The caller frees it, after a failure too. */
Outcome formats_read(const char *path, const SampleFormat *format, bool is_alone, Samples *samples);
