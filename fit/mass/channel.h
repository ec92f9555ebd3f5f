/* A correlator of a data set, with all that is known of it besides its slices. */
#pragma once

#include "fit/lsq/correlator.h"
#include "pipeline/checks/data_checks.h"

Span channel_span(const Quantities *all, const Observable *observable);

/* The correlator of an observable. Slices that too few blocks have seen are not usable. */
Correlator channel_create(const CheckedData *data, const Observable *observable, size_t extent,
                          Mirror mirror);

/* At mu != 0, an even correlator in time holds the forward and the backward state. This is how far
 * apart they are: 4 mu, unless the charged correlator shows that order has closed the gap. */
double channel_splitting(const CheckedData *data);
