#include "fit/condensate/condensate.h"

#include "kernel/run/action.h"
#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"

/* A correlator's background within this many errors of 0 may be noise, and its square root is far
 * from normally distributed. It is the conventional three-sigma limit. */
static const double SIGNAL = 3;

/* Without a source, a finite lattice defines its condensate only roughly. So a fit that is good to
 * this share may vouch for a far more precise minimum. A judgement, which the test of a deeply
 * ordered field in trust.bats holds. */
static const double FINITE_SIZE = 0.01;

/* A slice's mean over the bins `first` to `end` - 1 alone, recovered from its jackknife samples. */
static double partial_mean(const Quantity *slice, size_t first, size_t end)
{
    const double *kept = slice->binning.jackknives[0]->kept;
    double pull = 0, share = 0;
    for (size_t i = first; i < end; i++) {
        pull += kept[i] * (slice->value - slice->samples[i * slice->stride]);
        share += 1 - kept[i];
    }
    return slice->value + pull / share;
}

static size_t lowest_slice(const Quantities *slices, size_t first, size_t end)
{
    size_t lowest = 0;
    double least = INFINITY;
    for (size_t t = 0; t < slices->count; t++) {
        const double mean = partial_mean(&slices->items[t], first, end);
        if (mean < least) {
            least = mean;
            lowest = t;
        }
    }
    return lowest;
}

/* The first `half` bins are read at one slice, and the remaining bins at another. */
typedef struct {
    const Quantity *slices[2];
    size_t half;
    double value;
} Halves;

static void read_halves(void *context, Sample sample, double *minimum)
{
    const Halves *halves = context;
    const Quantity *slice = halves->slices[sample.bin >= halves->half];
    *minimum = sample.jackknife == NULL ? halves->value
                                        : halves->value + quantity_at(slice, sample) - slice->value;
}

Quantities background_at_minimum(const Correlator *correlator, Window *window)
{
    const Quantities *slices = &correlator->slices;
    const size_t extent = correlator->extent, count = slices->binning.samples, half = count / 2;
    for (size_t t = 0; t < slices->count; t++)
        if (isnan(slices->items[t].value))
            return quantities_copy(&(Quantity){NAN, NAN, .status = STATUS_UNVISITED});
    const size_t first = correlator->is_folded ? extent / 2 : lowest_slice(slices, half, count),
                 second = correlator->is_folded ? extent / 2 : lowest_slice(slices, 0, half);
    *window = (Window){extent, first < second ? first : second, first < second ? second : first};
    Halves halves = {{&slices->items[first], &slices->items[second]}, .half = half};
    double share = 0;
    for (size_t i = 0; i < half; i++)
        share += 1 - slices->binning.jackknives[0]->kept[i];
    halves.value = share * partial_mean(halves.slices[0], 0, half) +
                   (1 - share) * partial_mean(halves.slices[1], half, count);
    const Quantities minimum = correlator->is_folded
                                   ? quantities_copy(halves.slices[0])
                                   : quantities_sample(&slices->binning, 1, read_halves, &halves);
    const bool is_usable = correlator->is_usable[first] && correlator->is_usable[second];
    minimum.items->status = is_usable ? STATUS_OK : STATUS_RARE;
    return minimum;
}

Quantities background_from_fit(const Correlator *correlator, AutoWindow search, Window *window)
{
    SCOPED(fit_free) Fit fit = auto_window_fit(correlator, search);
    *window = fit.window;
    /* The constant may be sound where the mass is not, so only the p-value counts. */
    if (window->extent > 0)
        fit.constant.status = fit.p >= FIT_LEAST_P ? STATUS_OK : STATUS_POOR_FIT;
    return quantities_copy(&fit.constant);
}

static Finding may_be_noise(CheckInput in)
{
    const Quantity *square = in.subject;
    return (Finding){.is_found = !(square->error > 0 && square->value > SIGNAL * square->error)};
}

static Finding is_negative(CheckInput in)
{
    const Quantity *square = in.subject;
    return (Finding){.is_found = square->value < -SIGNAL * square->error};
}

static const Check square_checks[] = {{.status = STATUS_NEGATIVE, is_negative},
                                      {.status = STATUS_NO_SIGNAL, may_be_noise}};

/* The square root's error is propagated linearly, as a sample of a small background may be < 0. */
void background_take_root(Quantities *background, double factor)
{
    Quantity *item = background->items;
    if (isnan(item->value))
        return;
    const Quantity square = quantity_plain(item->value / factor, item->error / factor, STATUS_OK);
    const Status status =
        checks_run((Checklist)CHECKLIST(square_checks), (Subject){.data = &square}, NULL);
    const double root = sqrt(fmax(square.value, 0));
    const double error = status == STATUS_OK ? square.error / (2 * root)
                         : square.error > 0  ? sqrt(root * root + square.error) - root
                                             : NAN;
    quantities_rescale(background, 0, root, error, 0);
    quantity_mark(item, status);
}

/* A condensate from a background, and the best estimate that there is to hold it against. */
typedef struct {
    const Quantity *found, *truth;
    bool is_spurious; /* the model has no order, or a decaying state could pass for a constant */
    bool has_source;
} BackgroundCase;

/* A background and the truth share most of their noise, so their difference shows a bias long
 * before their own errors would. A bias below the background's error does no harm. A truth that
 * leaves the difference uncertain by over twice that error cannot vouch for the background. */
static Finding is_unconfirmed(CheckInput in)
{
    const BackgroundCase *data = in.subject;
    if (data->is_spurious || data->truth->status != STATUS_OK)
        return (Finding){.is_found = true};
    const Quantity bias = quantity_difference(data->found, data->truth, 1);
    const double error = data->found->error;
    const bool can_vouch =
        bias.error <= 2 * error ||
        (!data->has_source && data->truth->error <= FINITE_SIZE * data->truth->value);
    return (Finding){.is_found = !can_vouch || (fabs(bias.value) > error &&
                                                is_significant(bias, in.false_alarm))};
}

enum { OF_MINIMUM = 1, OF_FIT = 2 };

static const Check background_checks[] = {
    {STATUS_NOT_CONSTANT, is_unconfirmed, 3e-3, .needs = OF_FIT},
    {STATUS_UPPER_BOUND, is_unconfirmed, 3e-3, .needs = OF_MINIMUM},
};

static void put_checked(Condensates *all, Method method, const BackgroundCase *data,
                        uint32_t traits, const Correlator *correlator)
{
    const Subject subject = {data, status_worse(data->found->status, correlator->status),
                             .traits = traits};
    quantities_put(&all->values, method, data->found);
    all->values.items[method].status =
        checks_run((Checklist)CHECKLIST(background_checks), subject, NULL);
    quantity_check(&all->values.items[method], IS_DERIVED, NULL, NULL, NULL);
}

/* Finds the condensate from a correlator's minimum and from its fitted constant. With a source,
 * both are checked against the direct value. Without one, the constant counts if order is possible
 * and no decaying state could mimic it, and the minimum counts if it agrees with that constant. */
static void read_background(Condensates *all, Method by_minimum, Method by_fit,
                            const Correlator *correlator, AutoWindow search, double factor,
                            const Quantity *direct, bool *is_spurious)
{
    SCOPED(quantities_free)
    Quantities minimum = background_at_minimum(correlator, &all->windows[by_minimum]),
               fit = background_from_fit(correlator, search, &all->windows[by_fit]);
    background_take_root(&minimum, factor);
    background_take_root(&fit, factor);
    if (direct == NULL && correlator->is_folded && !*is_spurious)
        *is_spurious = auto_window_decays(correlator, all->windows[by_fit].tmin);
    const Quantity *truth = direct != NULL ? direct : fit.items;
    put_checked(all, by_minimum,
                &(BackgroundCase){minimum.items, truth, *is_spurious, direct != NULL}, OF_MINIMUM,
                correlator);
    put_checked(all, by_fit, &(BackgroundCase){fit.items, truth, *is_spurious, direct != NULL},
                OF_FIT, correlator);
}

Condensates condensates_create(const Binning *binning, Status status)
{
    const Condensates all = {.values = quantities_sample(binning, METHOD_COUNT, NULL, NULL)};
    for (Method method = 0; method < METHOD_COUNT; method++)
        all.values.items[method].status = status;
    return all;
}

/* A Potts background also holds the two vacua that the field disfavours, whose share no slice
 * shows. Only the direct value bounds that, so the distance from it and its error are a systematic
 * error. */
static void widen_to_direct(Condensates *all)
{
    static const Method methods[] = {METHOD_MINIMUM_RADIAL, METHOD_FIT_RADIAL,
                                     METHOD_MINIMUM_CHARGED, METHOD_FIT_CHARGED};
    const Quantity direct = all->values.items[METHOD_DIRECT];
    for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
        const Quantity found = all->values.items[methods[i]];
        if (found.status == STATUS_OK)
            quantities_rescale(&all->values, methods[i], found.value, found.statistical,
                               hypot(found.value - direct.value, direct.error));
    }
}

void condensates_read(Condensates *all, const Model *model, const Correlator *charged,
                      const Correlator *radial, AutoWindow search)
{
    const Quantity *direct = model->source > 0 ? &all->values.items[METHOD_DIRECT] : NULL;
    const double share = 1.0 / (model->mu == 0 && !model_has_source(model) ? model->components : 2);
    bool is_spurious = direct == NULL && action_of(model)->is_disordered(model);
    read_background(all, METHOD_MINIMUM_RADIAL, METHOD_FIT_RADIAL, radial,
                    (AutoWindow){SHAPE_COSH_CONST, search.first_tmin, search.last_tmin},
                    direct != NULL ? 1 : share, direct, &is_spurious);
    if (charged != NULL)
        read_background(all, METHOD_MINIMUM_CHARGED, METHOD_FIT_CHARGED, charged, search, share,
                        direct, &is_spurious);
    if (model->action == ACTION_POTTS && direct != NULL)
        widen_to_direct(all);
}

static void put_measured(Condensates *all, Method method, const CheckedData *data, const char *name,
                         Estimator estimator)
{
    const Observable *observable = dataset_find(&data->dataset, name, estimator);
    Quantity *item = &all->values.items[method];
    item->status = STATUS_NO_SOURCE;
    if (observable == NULL)
        return;
    quantities_put(&all->values, method, &data->values.items[observable->offset]);
    quantity_mark(item, item->error > 0 ? STATUS_OK : STATUS_NO_SIGNAL);
}

static Correlator improved(const CheckedData *data, const char *name, Mirror mirror)
{
    const Observable *observable = dataset_find(&data->dataset, name, ESTIMATOR_IMPROVED);
    return channel_create(data, observable, observable->length, mirror);
}

Condensates condensates_of_runs(const CheckedData *data)
{
    const Model *model = &data->dataset.plan.model;
    const size_t nt = (size_t)model->nt;
    Condensates all = condensates_create(&data->values.binning, STATUS_UNDEFINED);
    put_measured(&all, METHOD_DIRECT, data, "condensate", ESTIMATOR_IMPROVED);
    put_measured(&all, METHOD_NAIVE, data, "condensate", ESTIMATOR_NAIVE);
    /* In a complex field, the background of `charged` holds the imaginary condensate too. */
    const Observable *known = dataset_find(&data->dataset, "charged", ESTIMATOR_IMPROVED);
    const bool has_charged = known != NULL && !isnan(known->background);
    SCOPED(correlator_free)
    Correlator charged = has_charged ? improved(data, "charged", MIRROR_FREE) : (Correlator){0};
    SCOPED(correlator_free) Correlator radial = improved(data, "radial", MIRROR_EVEN);
    condensates_read(
        &all, model, has_charged ? &charged : NULL, &radial,
        (AutoWindow){SHAPE_EXP2_CONST, 1, model->source > 0 ? nt : LAST_TMIN_WITHOUT_SOURCE});
    if (model->neutral_source == 0)
        return all;
    put_measured(&all, METHOD_NEUTRAL_DIRECT, data, "neutral_condensate", ESTIMATOR_IMPROVED);
    put_measured(&all, METHOD_NEUTRAL_NAIVE, data, "neutral_condensate", ESTIMATOR_NAIVE);
    SCOPED(correlator_free) Correlator neutral = improved(data, "neutral", MIRROR_EVEN);
    read_background(&all, METHOD_MINIMUM_NEUTRAL, METHOD_FIT_NEUTRAL, &neutral,
                    (AutoWindow){SHAPE_COSH_CONST, 1, nt}, 1,
                    &all.values.items[METHOD_NEUTRAL_DIRECT], &(bool){false});
    return all;
}
