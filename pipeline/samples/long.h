/* Tables with one number to a row, beside its time slice and perhaps its configuration. */
#pragma once

#include "pipeline/samples/sheet.h"

/* Whether the options or the header say that the table is one. A file that `is_alone` needs a
 * column of configurations for that. */
bool long_recognize(Sheet *sheet, bool is_alone);

Outcome long_read(Sheet *sheet, Samples *samples);

/* The same from an array, which `samples` holds. Its columns have numbers, but no names. */
Outcome long_regroup(const SampleFormat *format, Samples *samples);
