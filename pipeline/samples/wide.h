/* Tables with one sample to a row, and one time slice or observable to a column. */
#pragma once

#include "pipeline/samples/sheet.h"

Outcome wide_read(Sheet *sheet, Samples *samples);
