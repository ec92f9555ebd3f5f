#include "fit/condensate/condensate.h"

#include <math.h>

#include "kernel/run/action.h"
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

static Background measured(const Health *data, const char *name, Estimator estimator)
{
    const Observable *observable = dataset_find(data->dataset, name, estimator);
    if (observable == NULL)
        return (Background){{NAN, NAN}, STATUS_NO_SOURCE, {0}};
    const Estimate estimate = jackknife_estimate(&data->all, observable->offset);
    return (Background){estimate,
                        status_worse(health_of(data, observable),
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
static void read_background(const Correlator *correlator, Survey survey, double factor,
                            const Background *direct, bool *is_spurious, Background *minimum,
                            Background *fit)
{
    *minimum = condensate_root(condensate_minimum(correlator), factor);
    *fit = condensate_root(condensate_fit(correlator, survey), factor);
    if (direct == NULL && correlator->is_folded && !*is_spurious)
        *is_spurious = survey_decays(correlator, fit->window.tmin);
    const Background truth = direct != NULL ? *direct : *fit;
    const bool is_doubted = *is_spurious || truth.status != STATUS_OK;
    demote(minimum, is_doubted || differs(minimum->estimate, truth.estimate), STATUS_UPPER_BOUND);
    demote(fit, is_doubted || differs(fit->estimate, truth.estimate), STATUS_NOT_CONSTANT);
    demote(minimum, true, correlator->status);
    demote(fit, true, correlator->status);
}

void condensate_backgrounds(const Model *model, const Correlator *charged, const Correlator *radial,
                            Survey survey, Background methods[METHOD_COUNT])
{
    const Background measured = methods[METHOD_DIRECT],
                     *direct = model->source > 0 ? &measured : NULL;
    const double share = 1.0 / (model->mu == 0 && !model_has_source(model) ? model->components : 2);
    bool is_spurious = direct == NULL && action_of(model)->is_disordered(model);
    read_background(radial, (Survey){SHAPE_COSH_CONST, survey.first_tmin, survey.last_tmin},
                    direct != NULL ? 1 : share, direct, &is_spurious,
                    &methods[METHOD_MINIMUM_RADIAL], &methods[METHOD_FIT_RADIAL]);
    if (charged != NULL)
        read_background(charged, survey, share, direct, &is_spurious,
                        &methods[METHOD_MINIMUM_CHARGED], &methods[METHOD_FIT_CHARGED]);
}

static Correlator improved(const Health *data, const char *name, Mirror mirror)
{
    const Observable *observable = dataset_find(data->dataset, name, ESTIMATOR_IMPROVED);
    return channel_create(data, observable, observable->length, mirror);
}

void condensate_methods(const Health *data, Background methods[METHOD_COUNT])
{
    const Model *model = &data->dataset->plan.model;
    const size_t nt = (size_t)model->nt;
    for (Method method = 0; method < METHOD_COUNT; method++)
        methods[method] = (Background){{NAN, NAN}, STATUS_UNDEFINED, {0}};
    methods[METHOD_DIRECT] = measured(data, "condensate", ESTIMATOR_IMPROVED);
    methods[METHOD_NAIVE] = measured(data, "condensate", ESTIMATOR_NAIVE);
    /* In a complex field its background is not the condensate's alone. */
    const Observable *known = dataset_find(data->dataset, "charged", ESTIMATOR_IMPROVED);
    const bool has_charged = known != NULL && !isnan(known->background);
    SCOPED(correlator_free)
    Correlator charged = has_charged ? improved(data, "charged", MIRROR_FREE) : (Correlator){0};
    SCOPED(correlator_free) Correlator radial = improved(data, "radial", MIRROR_EVEN);
    condensate_backgrounds(
        model, has_charged ? &charged : NULL, &radial,
        (Survey){SHAPE_EXP2_CONST, 1, model->source > 0 ? nt : LAST_TMIN_WITHOUT_SOURCE}, methods);
    if (model->neutral_source == 0)
        return;
    methods[METHOD_NEUTRAL_DIRECT] = measured(data, "neutral_condensate", ESTIMATOR_IMPROVED);
    methods[METHOD_NEUTRAL_NAIVE] = measured(data, "neutral_condensate", ESTIMATOR_NAIVE);
    SCOPED(correlator_free) Correlator neutral = improved(data, "neutral", MIRROR_EVEN);
    read_background(&neutral, (Survey){SHAPE_COSH_CONST, 1, nt}, 1, &methods[METHOD_NEUTRAL_DIRECT],
                    &(bool){false}, &methods[METHOD_MINIMUM_NEUTRAL], &methods[METHOD_FIT_NEUTRAL]);
}
