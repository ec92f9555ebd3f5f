/* The condensate from a correlator's constant background, which is the condensate's square times a
 * factor. With a source that is 1 for `radial`, and 1/2 for `charged`. Without one the order points
 * anywhere, and both have 1/N; or 1/2 where mu or a neutral source keeps it in the plane of phi. */
#pragma once

#include "fit/mass/auto_window.h"
#include "fit/mass/channel.h"

typedef struct {
    Estimate estimate; /* NAN where there is none */
    Status status;
    Window window; /* the slices that were used; all zeros if none were */
} Background;

/* The value at the correlator's minimum. That of a folded correlator is in the middle. Otherwise it
 * must be sought, and the lowest of many noisy slices is too low: so each half of the samples is
 * read where the other half has its minimum. */
Background condensate_minimum(const Correlator *correlator);

/* Without a source a finite lattice has no true constant, only slow exponentials, and a fit's
 * constant sinks to 0 as its window shrinks. So the window may then only leave out the few slices
 * that heavy states reach. */
enum { LAST_TMIN_WITHOUT_SOURCE = 8 };

/* The constant of survey_fit(). */
Background condensate_fit(const Correlator *correlator, Survey survey);

/* Turns a background into the root of background / factor. If noise could explain the background,
 * the status is "no_signal", and value + error is the root of the upper end of its error bar. */
Background condensate_root(Background background, double factor);

typedef enum {
    METHOD_DIRECT,
    METHOD_NAIVE,
    METHOD_MINIMUM_CHARGED,
    METHOD_MINIMUM_RADIAL,
    METHOD_FIT_CHARGED,
    METHOD_FIT_RADIAL,
    METHOD_NEUTRAL_DIRECT, /* this and the rest are of <s3>, and need its source */
    METHOD_NEUTRAL_NAIVE,
    METHOD_MINIMUM_NEUTRAL,
    METHOD_FIT_NEUTRAL,
    METHOD_COUNT
} Method;

/* The condensate of some runs by each method, with its verdict. */
void condensate_methods(const Health *data, Background methods[METHOD_COUNT]);

/* Those from the two correlators, where the direct one is filled in. The charged one, which may be
 * NULL, is fitted with the survey's shape. */
void condensate_backgrounds(const Model *model, const Correlator *charged, const Correlator *radial,
                            Survey survey, Background methods[METHOD_COUNT]);
