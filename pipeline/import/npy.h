/* numpy's .npy files, versions 1 to 3, as numpy.lib.format describes them. */
#pragma once

#include "pipeline/base/stream.h"
#include "pipeline/import/array.h"

#define NPY_SIGNATURE "\223NUMPY"

Outcome npy_read(Stream *stream, const SampleFormat *format, Array *array);
