/* A correlator of a data set, with all that is known of it besides its slices. */
#pragma once

#include "fit/lsq/correlator.h"
#include "pipeline/checks/data_checks.h"

Span channel_span(const Quantities *all, const Observable *observable);

/* The correlator of an observable. Slices that too few blocks have seen are not usable. */
Correlator channel_create(const CheckedData *data, const Observable *observable, size_t extent,
                          Mirror mirror);

/* At mu != 0, an even correlator holds both particle and antiparticle. Returns the difference of
 * their masses: 4 |mu|, unless the charged correlator shows that order has narrowed the gap. */
double channel_splitting(const CheckedData *data);

/* Whether a run's nt is so short that thermal particles shift the masses of a correlator in time.
 * They do not in a free field. With one component, or in the Potts model, there is no estimate. */
bool channel_is_thermal(const CheckedData *data, const Observable *observable);
