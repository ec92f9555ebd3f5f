/* A text table as an array, whatever its rows and columns stand for. */
#pragma once

#include "pipeline/base/stream.h"
#include "pipeline/import/array.h"

/* Takes the stream over. */
Outcome sheet_read(Stream *stream, const SampleFormat *format, Array *array);
