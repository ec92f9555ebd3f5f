#include "fit/condensate.h"

#include <math.h>

#include "pipeline/base/memory.h"

/* A background of fewer errors than this may be noise, and its root is far from normal. */
static const double SIGNAL = 3;

/* A condensate is as good as another within this share, or within SIGNAL errors. */
static const double CLOSE = 0.01;

/* The mean over the bins `first` to `end` - 1, from the way that each pulls on the whole. */
static double partial_mean(const Jackknife *slices, size_t t, size_t first, size_t end)
{
    const double whole = jackknife_row(slices, slices->count)[t];
    double pull = 0, share = 0;
    for (size_t i = first; i < end; i++) {
        pull += slices->kept[i] * (whole - jackknife_row(slices, i)[t]);
        share += 1 - slices->kept[i];
    }
    return whole + pull / share;
}

static size_t lowest_slice(const Jackknife *slices, size_t first, size_t end)
{
    size_t lowest = 0;
    double least = INFINITY;
    for (size_t t = 0; t < slices->width; t++) {
        const double mean = partial_mean(slices, t, first, end);
        if (mean < least) {
            least = mean;
            lowest = t;
        }
    }
    return lowest;
}

Background condensate_minimum(const Correlator *correlator)
{
    const Jackknife *slices = &correlator->slices;
    const size_t extent = correlator->extent, count = slices->count, half = count / 2;
    for (size_t t = 0; t < slices->width; t++)
        if (isnan(correlator->estimates[t].value))
            return (Background){{NAN, NAN}, STATUS_UNVISITED, {0}};
    if (correlator->is_folded)
        return (Background){correlator->estimates[extent / 2],
                            correlator->is_usable[extent / 2] ? STATUS_OK : STATUS_RARE,
                            {extent, extent / 2, extent / 2}};

    const size_t first = lowest_slice(slices, half, count), second = lowest_slice(slices, 0, half);
    double share = 0;
    for (size_t i = 0; i < half; i++)
        share += 1 - slices->kept[i];
    const double value = share * partial_mean(slices, first, 0, half) +
                         (1 - share) * partial_mean(slices, second, half, count);
    SCOPED(jackknife_free) Jackknife minima = jackknife_derive(slices, 1);
    minima.values[count] = value;
    for (size_t i = 0; i < count; i++) {
        const size_t t = i < half ? first : second;
        minima.values[i] = value + jackknife_row(slices, i)[t] - jackknife_row(slices, count)[t];
    }
    const Estimate minimum = jackknife_estimate(&minima, 0);
    return (Background){minimum,
                        correlator->is_usable[first] && correlator->is_usable[second] ? STATUS_OK
                                                                                      : STATUS_RARE,
                        {extent, first < second ? first : second, first < second ? second : first}};
}

Background condensate_fit(const Correlator *correlator, Survey survey)
{
    const Fit fit = survey_fit(correlator, survey);
    return (Background){fit.constant,
                        fit.window.extent == 0 ? fit.status
                        : fit.p >= FIT_LEAST_P ? STATUS_OK
                                               : STATUS_POOR_FIT,
                        fit.window};
}

Background condensate_root(Background background, double factor)
{
    if (isnan(background.estimate.value))
        return background;
    const double square = background.estimate.value / factor;
    const double error = background.estimate.error / factor, root = sqrt(fmax(square, 0));
    if (error > 0 && square > SIGNAL * error) {
        background.estimate = (Estimate){root, error / (2 * root)};
    } else {
        background.estimate = (Estimate){root, error > 0 ? sqrt(root * root + error) - root : NAN};
        background.status = status_worse(
            background.status, square < -SIGNAL * error ? STATUS_NEGATIVE : STATUS_NO_SIGNAL);
    }
    return background;
}

static Background measured(const Examined *data, Estimator estimator)
{
    const Observable *observable = dataset_find(data->dataset, "condensate", estimator);
    if (observable == NULL)
        return (Background){{NAN, NAN}, STATUS_NO_SOURCE, {0}};
    const Estimate estimate = jackknife_estimate(&data->all, observable->offset);
    return (Background){estimate,
                        status_worse(health_of(&data->health, observable),
                                     estimate.error > 0 ? STATUS_OK : STATUS_NO_SIGNAL),
                        {0}};
}

/* A truth that is far less precise than the value cannot vouch for it. */
static bool differs(Estimate value, Estimate truth)
{
    const double close = CLOSE * truth.value;
    return !(fabs(value.value - truth.value) <=
                 fmax(close, SIGNAL * hypot(value.error, truth.error)) &&
             truth.error <= fmax(close, 2 * value.error));
}

static void demote(Background *background, bool is_due, Status status)
{
    background->status = status_worse(background->status, is_due ? status : STATUS_OK);
}

/* With a source, the direct value tells what a background should be. Without one there is only the
 * correlator: its constant counts if order is possible and no decaying state could be mistaken for
 * it, and its minimum if the exponentials have died down to that constant. */
void condensate_backgrounds(const Model *model, const Correlator *charged, const Correlator *radial,
                            Survey survey, Background methods[METHOD_COUNT])
{
    const bool has_source = model->source > 0;
    bool is_spurious = !has_source && channel_is_disordered(model);
    for (int32_t is_radial = 1; is_radial >= 0; is_radial--) {
        const Correlator *correlator = is_radial ? radial : charged;
        const Survey own = {is_radial ? SHAPE_COSH_CONST : survey.shape, survey.first_tmin,
                            survey.last_tmin};
        const double factor = has_source && is_radial ? 1 : 0.5;
        Background minimum = condensate_root(condensate_minimum(correlator), factor);
        Background fit = condensate_root(condensate_fit(correlator, own), factor);
        if (!has_source && is_radial && !is_spurious)
            is_spurious = survey_decays(correlator, fit.window.tmin);
        const Background truth = has_source ? methods[METHOD_DIRECT] : fit;
        demote(&minimum,
               is_spurious || differs(minimum.estimate, truth.estimate) ||
                   truth.status != STATUS_OK,
               STATUS_UPPER_BOUND);
        demote(&fit,
               is_spurious || differs(fit.estimate, truth.estimate) || truth.status != STATUS_OK,
               STATUS_NOT_CONSTANT);
        demote(&minimum, true, correlator->status);
        demote(&fit, true, correlator->status);
        methods[is_radial ? METHOD_MINIMUM_RADIAL : METHOD_MINIMUM_CHARGED] = minimum;
        methods[is_radial ? METHOD_FIT_RADIAL : METHOD_FIT_CHARGED] = fit;
    }
}

void condensate_methods(const Examined *data, Background methods[METHOD_COUNT])
{
    const Model *model = &data->dataset->plan.model;
    const size_t nt = (size_t)model->nt;
    methods[METHOD_DIRECT] = measured(data, ESTIMATOR_IMPROVED);
    methods[METHOD_NAIVE] = measured(data, ESTIMATOR_NAIVE);
    SCOPED(correlator_free)
    Correlator charged =
        channel_create(data, dataset_find(data->dataset, "charged", ESTIMATOR_IMPROVED), nt, false);
    SCOPED(correlator_free)
    Correlator radial =
        channel_create(data, dataset_find(data->dataset, "radial", ESTIMATOR_IMPROVED), nt, true);
    condensate_backgrounds(
        model, &charged, &radial,
        (Survey){SHAPE_EXP2_CONST, 1, model->source > 0 ? nt : LAST_TMIN_WITHOUT_SOURCE}, methods);
}
