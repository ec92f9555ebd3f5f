/* From complex samples to real ones. */
#pragma once

#include "pipeline/samples/samples.h"

/* Takes the part that is asked for. If none is, the imaginary one must be zero within errors. */
Outcome parts_choose(SampleSet *set, Part part);
