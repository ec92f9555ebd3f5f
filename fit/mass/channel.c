#include "fit/mass/channel.h"

#include <string.h>

#include "fit/mass/auto_window.h"
#include "kernel/run/action.h"
#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"
#include "pipeline/reweight/spectrum.h"

Span channel_span(const Quantities *all, const Observable *observable)
{
    return (Span){all->items + observable->offset, (size_t)observable->first, observable->length};
}

static void scale_square(const void *factor, const double *condensate, double *background)
{
    *background = *(const double *)factor * pow(*condensate, 2);
}

Correlator channel_create(const CheckedData *data, const Observable *observable, size_t extent,
                          Mirror mirror)
{
    const Dataset *dataset = &data->dataset;
    const Span span = channel_span(&data->values, observable);
    Correlator correlator = correlator_create(&span, extent, mirror);
    correlator_mark(&correlator, data_status_of(data, observable));
    correlator_keep_seen(&correlator, &span, dataset->statuses + observable->offset);
    const Model *model = &dataset->plan.model;
    if (isnan(observable->background) || !action_of(model)->is_disordered(model))
        return correlator;
    const Observable *condensate = dataset_find(dataset, "condensate", ESTIMATOR_IMPROVED);
    const Quantity zero = {0};
    correlator.background =
        quantities_map(scale_square, &observable->background,
                       condensate != NULL ? &data->values.items[condensate->offset] : &zero, 1, 1);
    return correlator;
}

double channel_splitting(const CheckedData *data)
{
    const Model *model = &data->dataset.plan.model;
    const double expected = 4 * fabs(model->mu);
    if (expected == 0 || action_of(model)->is_disordered(model))
        return expected;
    const Observable *observable = dataset_find(&data->dataset, "charged", ESTIMATOR_IMPROVED);
    SCOPED(correlator_free)
    Correlator charged = channel_create(data, observable, observable->length, MIRROR_FREE);
    SCOPED(fit_free)
    Fit fit = auto_window_fit(&charged, (AutoWindow){SHAPE_EXP2_CONST, 1, charged.extent});
    const double gap = fabs(fit.second_mass.value - fit.mass.value),
                 doubt = 3 * hypot(fit.second_mass.error, fit.mass.error);
    return !(gap + doubt < expected) ? expected : gap > doubt ? gap : 0;
}

/* The mass of a cosh that rises from slices[1] at its minimum to slices[0] at `distance`. */
static void find_cosh_mass(const void *distance, const double *slices, double *mass)
{
    *mass = acosh(fmax(slices[0] / slices[1], 1)) / *(const double *)distance;
}

/* The lightest mass is read from the middle of `angular`, which has no constant in any phase. The
 * fit's own mass would not do, since a fitted constant can swallow the lightest state. */
bool channel_is_thermal(const CheckedData *data, const Observable *observable)
{
    const Model *model = &data->dataset.plan.model;
    const Observable *angular = dataset_find(&data->dataset, "angular", ESTIMATOR_IMPROVED);
    if (angular == NULL || model->action != ACTION_PHI4 || model->lambda == 0 ||
        strstr(observable->name, sums_ending(ALONG_SPACE)) != NULL)
        return false;
    const Span span = channel_span(&data->values, angular);
    const size_t quarter = (size_t)model->nt / 4, half = (size_t)model->nt / 2;
    const Quantity slices[] = {*span_at(&span, quarter), *span_at(&span, half)};
    const double distance = model->nt / 2.0 - (double)quarter;
    SCOPED(quantities_free)
    Quantities mass = quantities_map(find_cosh_mass, &distance, slices, 2, 1);
    return is_significant(slices[1], FALSE_SIGNAL) &&
           levels_is_thermal(model, mass.items->value, 0, *mass.items);
}
