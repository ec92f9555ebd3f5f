/* Whether a table's columns are the time slices of one correlator. */
#pragma once

#include "pipeline/data/dataset.h"

/* Reports, and returns true, if they seem to be something else and the user has not chosen them. */
bool columns_doubt(const Dataset *dataset, const char *prefix);
