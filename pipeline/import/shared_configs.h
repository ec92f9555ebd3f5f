/* Checks on tables with several sources on a configuration. */
#pragma once

#include "pipeline/checks/checks.h"

/* Tests the samples that share a number in their files' names, a configuration's label, or a row
 * of several replicas. The finding's detail says which, and how to read them. */
Finding sources_alike(const History *history);

/* Passes on what the reader saw of the sources before it averaged them. */
Finding sources_misshifted(const History *history);
