/* A correlator of a data set, with all that is known of it besides its slices. */
#pragma once

#include "fit/lsq/correlator.h"
#include "pipeline/checks/data_checks.h"

Span channel_span(const Quantities *all, const Observable *observable);

/* The correlator of an observable. Slices sampled in too few blocks are excluded from fits. */
Correlator channel_create(const CheckedData *data, const Observable *observable, size_t extent,
                          Mirror mirror);

/* The mass difference of particle and antiparticle, which both enter an even correlator at mu != 0:
 * 4 |mu|, unless a fit to `charged` shows a smaller gap in the ordered phase. */
double channel_splitting(const CheckedData *data);

/* Whether a run's nt is so short that thermal particles shift the masses of a correlator in time.
 * They do not in a free field. With one component, or in the Potts model, there is no estimate. */
bool channel_is_thermal(const CheckedData *data, const Observable *observable);
