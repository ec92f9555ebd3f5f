#include "fit/mass/channel.h"

#include <math.h>

#include "fit/mass/auto_window.h"
#include "kernel/run/action.h"
#include "pipeline/base/memory.h"

Span channel_span(const Jackknife *all, const Observable *observable)
{
    return (Span){all, observable->offset, (size_t)observable->first, observable->length};
}

Correlator channel_create(const Health *data, const Observable *observable, size_t extent,
                          Mirror mirror)
{
    const Dataset *dataset = data->dataset;
    const Span span = channel_span(&data->all, observable);
    Correlator correlator = correlator_create(&span, extent, mirror);
    correlator.status = health_of(data, observable);
    correlator_keep_seen(&correlator, &span, dataset->statuses);
    const Model *model = &dataset->plan.model;
    if (isnan(observable->background) || !action_of(model)->is_disordered(model))
        return correlator;
    const Observable *condensate = dataset_find(dataset, "condensate", ESTIMATOR_IMPROVED);
    correlator.background = jackknife_derive(&data->all, 1);
    for (size_t row = 0; condensate != NULL && row <= data->all.count; row++)
        correlator.background.values[row] =
            observable->background * pow(jackknife_row(&data->all, row)[condensate->offset], 2);
    return correlator;
}

double channel_splitting(const Health *data)
{
    const Model *model = &data->dataset->plan.model;
    const double expected = 4 * fabs(model->mu);
    if (expected == 0 || action_of(model)->is_disordered(model))
        return expected;
    const Observable *observable = dataset_find(data->dataset, "charged", ESTIMATOR_IMPROVED);
    SCOPED(correlator_free)
    Correlator charged = channel_create(data, observable, observable->length, MIRROR_FREE);
    const Fit fit = survey_fit(&charged, (Survey){SHAPE_EXP2_CONST, 1, charged.extent});
    const double gap = fabs(fit.second_mass.value - fit.mass.value),
                 doubt = 3 * hypot(fit.second_mass.error, fit.mass.error);
    return !(gap + doubt < expected) ? expected : gap > doubt ? gap : 0;
}
