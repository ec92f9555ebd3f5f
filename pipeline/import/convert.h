/* From samples as they were stored to raw and real ones. */
#pragma once

#include "pipeline/import/gather.h"

/* Of the chains that the gather has made. It undoes any resampling, refuses what is not finite, and
 * takes the real part of complex numbers if the other is zero within errors. */
Outcome convert_samples(const Gather *gather, SampleSet *set);
