/* Rows that occur twice, in one table or in two, as after a restart. */
#pragma once

#include "pipeline/data/ensemble.h"

Outcome repeats_refuse(const Ensemble *ensemble);
