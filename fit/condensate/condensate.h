/* The condensate from a correlator's constant background, which is the condensate's square times a
 * factor. With a source that is 1 for `radial`, and 1/2 for `charged`. Without one the order points
 * anywhere, and both have 1/N; or 1/2 where mu or a neutral source keeps it in the plane of phi. */
#pragma once

#include "fit/mass/auto_window.h"
#include "fit/mass/channel.h"

/* A background at the correlator's minimum, and in `window` the slices that were used. The minimum
 * of a folded correlator is in the middle. Otherwise it must be sought, and the lowest of many
 * noisy slices is too low: so each half of the bins is read where the other half has its minimum.
 */
Quantities background_at_minimum(const Correlator *correlator, Window *window);

/* Without a source a finite lattice has no true constant, only slow exponentials, and a fit's
 * constant sinks to 0 as its window shrinks. So the window may then only leave out the few slices
 * that heavy states reach. */
enum { LAST_TMIN_WITHOUT_SOURCE = 8 };

/* A background from the constant of auto_window_fit(), and in `window` the slices that were used.
 */
Quantities background_from_fit(const Correlator *correlator, AutoWindow search, Window *window);

/* Turns a background into the root of background / factor. If noise could explain the background,
 * the status is `no_signal`, and value + error is the root of the upper end of its error bar. */
void background_take_root(Quantities *background, double factor);

typedef enum {
    METHOD_DIRECT,
    METHOD_NAIVE,
    METHOD_MINIMUM_CHARGED,
    METHOD_MINIMUM_RADIAL,
    METHOD_FIT_CHARGED,
    METHOD_FIT_RADIAL,
    METHOD_NEUTRAL_DIRECT, /* the methods from here on give <s3>, and need a neutral_source */
    METHOD_NEUTRAL_NAIVE,
    METHOD_MINIMUM_NEUTRAL,
    METHOD_FIT_NEUTRAL,
    METHOD_COUNT
} Method;

/* The condensate by each method. The caller frees the values. */
typedef struct {
    Quantities values;
    Window windows[METHOD_COUNT]; /* the slices that each method used; all zeros if it used none */
} Condensates;

/* A set of condensates that are all NAN so far, with the given status. */
Condensates condensates_create(const Binning *binning, Status status);

/* Fills in the methods that read the two correlators. With a source, METHOD_DIRECT must be there
 * already. `charged` may be NULL, and is fitted with the search's shape. */
void condensates_read(Condensates *all, const Model *model, const Correlator *charged,
                      const Correlator *radial, AutoWindow search);

/* The condensate of an ensemble of runs, by every method. */
Condensates condensates_of_runs(const CheckedData *data);
