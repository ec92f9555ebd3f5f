#include "pipeline/data/observables.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "pipeline/base/memory.h"

const char *const estimator_names[ESTIMATOR_NONE] = {"improved", "naive", "closed"};

/* The state of a walk through all observables, which lists them or, given `sums`, evaluates them.
 * One walk does both, so that the list and the values have the same order. */
typedef struct {
    const Plan *plan;
    Bins bins;
    const double *sums;
    double *values;
    const char *suffix; /* appended to each observable's name, such as "_p1" */
    Catalog catalog;
} Pass;

/* A correlator of the form charged + sign * anomalous, less its background if it is connected. */
typedef struct {
    const char *name;
    int32_t sign; /* factor of the anomalous correlator; if not 0, t and -t are averaged */
    bool is_connected;
} Channel;

enum { CHARGED, RADIAL, ANGULAR, CHARGED_CONNECTED, RADIAL_CONNECTED, ANGULAR_CONNECTED, CHANNELS };

static const Channel channels[CHANNELS] = {
    {"charged", 0, false},          {"radial", 1, false},          {"angular", -1, false},
    {"charged_connected", 0, true}, {"radial_connected", 1, true}, {"angular_connected", -1, true},
};

/* Appends an observable. Returns where to store its values, or NULL if only names are wanted. */
static double *list(Pass *pass, const char *name, Observable observable)
{
    Catalog *catalog = &pass->catalog;
    observable.offset = catalog->width;
    catalog->width += observable.length;
    if (pass->sums != NULL)
        return pass->values + observable.offset;
    snprintf(observable.name, sizeof observable.name, "%s%s", name, pass->suffix);
    catalog->items = memory_resize(catalog->items, catalog->count + 1, sizeof observable);
    catalog->items[catalog->count++] = observable;
    return NULL;
}

/* Adds an observable with one value. ESTIMATOR_NONE marks a diagnostic of the algorithm. */
static void put(Pass *pass, const char *name, Estimator estimator, Sum events, double value)
{
    const bool is_diagnostic = estimator == ESTIMATOR_NONE;
    double *place = list(pass, name,
                         (Observable){.estimator = is_diagnostic ? ESTIMATOR_CLOSED : estimator,
                                      .length = 1,
                                      .is_diagnostic = is_diagnostic,
                                      .events = events});
    if (place != NULL)
        *place = value;
}

/* Adds a scalar observable that is nonlinear in the sums, so that a large error is unreliable. */
static void put_nonlinear(Pass *pass, const char *name, Estimator estimator, Sum events,
                          double value)
{
    put(pass, name, estimator, events, value);
    if (pass->sums == NULL)
        pass->catalog.items[pass->catalog.count - 1].is_nonlinear = true;
}

static double ratio(const Pass *pass, size_t numerator, Sum denominator)
{
    if (pass->sums == NULL || !(pass->sums[denominator] > 0))
        return NAN;
    return pass->sums[numerator] / pass->sums[denominator];
}

static Sum norm_of(Estimator estimator)
{
    return estimator == ESTIMATOR_IMPROVED ? SUM_CLOSED : SUM_MEASURED;
}

/* The column of the sums that counts the events behind `sum`. That is the sum itself, except for
 * estimators that are not zero even without monomers, which have a separate counter. */
static size_t events_of(const Plan *plan, Sum sum, int32_t momentum)
{
    const Sum counted = measurements[sum].estimator == ESTIMATOR_NAIVE ? SUM_NAIVE_TAILS
                        : sum == SUM_CHARGED                           ? SUM_TAILS
                                                                       : sum;
    return sums_column(plan, sums_held(plan, counted) ? counted : sum, momentum);
}

static bool has_no_background(const Plan *plan, Sum sum, int32_t momentum)
{
    return momentum > 0 || sum == SUM_SPECTATOR ||
           (sum == SUM_NEUTRAL && plan->model.neutral_source == 0);
}

/* Adds the observables that are one sum divided by a normalisation: scalars or even correlators. */
static void put_measurements(Pass *pass, bool are_correlators, int32_t momentum)
{
    static const Estimator order[] = {ESTIMATOR_CLOSED, ESTIMATOR_IMPROVED, ESTIMATOR_NAIVE};
    const Plan *plan = pass->plan;
    const size_t length = are_correlators ? sums_slices(plan, momentum) : 1;
    for (size_t i = 0; i < ESTIMATOR_NONE; i++)
        for (Sum sum = 0; sum < SUM_COUNT; sum++) {
            const Measurement *row = &measurements[sum];
            if (row->observable == NULL || row->rank == HISTOGRAM ||
                (row->rank == CORRELATOR) != are_correlators || row->estimator != order[i] ||
                !sums_apply(plan, sum) || !sums_held(plan, sum))
                continue;
            double *values =
                list(pass, row->observable,
                     (Observable){.estimator = order[i],
                                  are_correlators,
                                  .length = length,
                                  .events = events_of(plan, sum, momentum),
                                  .is_even = true,
                                  .background = has_no_background(plan, sum, momentum) ? 0 : NAN});
            const size_t first = sums_column(plan, sum, momentum);
            for (size_t t = 0; values != NULL && t < length; t++)
                values[t] = observables_defined(plan, sum)
                                ? (ratio(pass, first + t, norm_of(order[i])) +
                                   ratio(pass, first + (length - t) % length, norm_of(order[i]))) /
                                      2
                                : NAN;
        }
}

static double correlator(const Pass *pass, Channel channel, Estimator estimator, int32_t momentum,
                         size_t t)
{
    const Plan *plan = pass->plan;
    const bool naive = estimator == ESTIMATOR_NAIVE;
    const Sum norm = norm_of(estimator);
    const double *charged =
        pass->sums + sums_column(plan, naive ? SUM_NAIVE_CHARGED : SUM_CHARGED, momentum);
    const double *anomalous =
        pass->sums + sums_column(plan, naive ? SUM_NAIVE_ANOMALOUS : SUM_ANOMALOUS, momentum);
    const double scale = pass->sums[norm] > 0 ? 1 / pass->sums[norm] : NAN;
    const double real = ratio(pass, naive ? SUM_NAIVE_CONDENSATE : SUM_CONDENSATE, norm),
                 imaginary = ratio(
                     pass, naive ? SUM_NAIVE_IMAGINARY_CONDENSATE : SUM_IMAGINARY_CONDENSATE, norm);
    const double background =
        ((1 + channel.sign) * (real * real) - (1 - channel.sign) * (imaginary * imaginary)) / 2;
    const size_t mirror = t == 0 ? 0 : sums_slices(plan, momentum) - t;
    const double value = channel.sign == 0
                             ? charged[t] * scale
                             : (charged[t] + charged[mirror]) * scale / 2 +
                                   channel.sign * (anomalous[t] + anomalous[mirror]) * scale / 2;
    return channel.is_connected ? value - background : value;
}

/* Whether a run has this correlator. One component has only `radial`. A connected version needs a
 * background, which is absent at nonzero momentum, and in `angular` if the source is real. */
static bool has_channel(const Plan *plan, Channel channel, int32_t momentum)
{
    if (plan->model.components == 1 && channel.sign != 1)
        return false;
    return !channel.is_connected ||
           (momentum <= 0 && (channel.sign >= 0 || sums_apply(plan, SUM_IMAGINARY_CONDENSATE)));
}

static void put_channel(Pass *pass, Channel channel, Estimator estimator, int32_t momentum)
{
    const Plan *plan = pass->plan;
    const bool naive = estimator == ESTIMATOR_NAIVE, is_complex = plan->model.imaginary_source != 0;
    const size_t length = sums_slices(plan, momentum);
    double *values = list(
        pass, channel.name,
        (Observable){.estimator = estimator,
                     .is_correlator = true,
                     .length = length,
                     .events = events_of(plan, naive ? SUM_NAIVE_CHARGED : SUM_CHARGED, momentum),
                     .is_even = channel.sign != 0,
                     .feels_mu = momentum != ALONG_SPACE,
                     /* An imaginary source g shifts masses by up to g / (sqrt(3) source): 1%
                      * here. */
                     .may_oscillate = fabs(plan->model.imaginary_source) > plan->model.source / 50,
                     .background = channel.is_connected || momentum > 0 ? 0
                                   : is_complex && channel.sign != 1    ? NAN
                                                                     : (1 + channel.sign) / 2.0});
    for (size_t t = 0; values != NULL && t < length; t++)
        values[t] = correlator(pass, channel, estimator, momentum, t);
    /* The `sum_q` option replaces the monomer number by its mean. The naive <phi* phi*> at t = 0
     * then fluctuates only by rare events, and without any would be wrong with a tiny error. */
    if (values != NULL && plan->sum_q && naive && channel.sign != 0)
        values[0] = NAN;
}

static void put_correlators(Pass *pass, int32_t momentum)
{
    pass->suffix = sums_ending(momentum);
    for (const Channel *channel = channels; channel < channels + CHANNELS; channel++) {
        if (!has_channel(pass->plan, *channel, momentum))
            continue;
        put_channel(pass, *channel, ESTIMATOR_IMPROVED, momentum);
        if (sums_apply(pass->plan, SUM_NAIVE_CHARGED))
            put_channel(pass, *channel, ESTIMATOR_NAIVE, momentum);
    }
    put_measurements(pass, true, momentum);
}

/* The susceptibility as source * slice volume * sum over t of the connected radial correlator. */
static double summed_susceptibility(const Pass *pass, Estimator estimator)
{
    const Model *model = &pass->plan->model;
    double sum = 0;
    for (size_t t = 0; pass->sums != NULL && t < (size_t)model->nt; t++)
        sum += correlator(pass, channels[RADIAL_CONNECTED], estimator, 0, t);
    return model->source * model_slice_volume(model) * sum;
}

/* The susceptibility from the number n = 2M of monomers: (var(n) - <n>) / (source V). */
static double counted_susceptibility(const Pass *pass)
{
    if (pass->plan->sum_q)
        return summed_susceptibility(pass, ESTIMATOR_NAIVE);
    const Model *model = &pass->plan->model;
    const double mean = 2 * ratio(pass, SUM_PAIRS, SUM_CLOSED);
    const double square = 4 * ratio(pass, SUM_PAIRS2, SUM_CLOSED);
    return (square - mean * mean - mean) / (model->source * model_volume(model));
}

/* The sum of <s(0) . s(x)> over the lattice, with the weight cos(frequency t). */
static double fourier_sum(const Pass *pass, double frequency)
{
    const Model *model = &pass->plan->model;
    const Sum sums[] = {SUM_CHARGED, SUM_NEUTRAL, SUM_SPECTATOR};
    const double components[] = {fmin(model->components, 2), 1, model->components - 3};
    double total = 0;
    for (size_t i = 0; i < sizeof sums / sizeof *sums; i++)
        for (int32_t t = 0; sums_apply(pass->plan, sums[i]) && t < model->nt; t++)
            total += components[i] * cos(frequency * t) *
                     ratio(pass, sums_column(pass->plan, sums[i], 0) + (size_t)t, SUM_CLOSED);
    return total * model_slice_volume(model);
}

static void put_scaling(Pass *pass)
{
    const Model *model = &pass->plan->model;
    const double chi = fourier_sum(pass, 0), frequency = 2 * M_PI / model->nt;
    put(pass, "chi", ESTIMATOR_IMPROVED, SUM_CLOSED, chi);
    if (model->mu == 0 && model->nt > 1)
        put_nonlinear(pass, "xi", ESTIMATOR_IMPROVED, SUM_CLOSED,
                      sqrt(chi / fourier_sum(pass, frequency) - 1) / (2 * sin(frequency / 2)));
}

static void put_probabilities(Pass *pass)
{
    const size_t count = pass->bins.count, events = sums_width(pass->plan);
    double *values = list(pass, measurements[SUM_SECTORS].observable,
                          (Observable){.estimator = ESTIMATOR_CLOSED,
                                       .length = count,
                                       .is_histogram = true,
                                       .first = pass->bins.first,
                                       .events = events});
    double total = 0;
    for (size_t i = 0; values != NULL && i < count; i++)
        total += pass->sums[events + i];
    for (size_t i = 0; values != NULL && i < count; i++)
        values[i] = pass->sums[events + i] / total;
}

static double specific_heat(const Pass *pass)
{
    const Model *model = &pass->plan->model;
    const double energy = ratio(pass, SUM_ENERGY, SUM_MEASURED);
    return model->kappa * model->kappa * model_volume(model) *
           (ratio(pass, SUM_ENERGY2, SUM_MEASURED) - energy * energy);
}

bool observables_have_binder(const Plan *plan)
{
    return sums_apply(plan, SUM_PAIRS) && plan->model.source > 0 &&
           plan->model.neutral_source == 0 && !plan->sum_q;
}

/* Adds the Binder ratio of an N-component field, 2 (N + 2) / N * P_0 P_2 / P_1^2. The weight P_M of
 * M monomer pairs is source^2M <S1^2M> / (2M)!, where S1 is the summed field along the source,
 * averaged without the source. */
static void put_binder(Pass *pass)
{
    const Model *model = &pass->plan->model;
    const size_t events = sums_width(pass->plan);
    double *value = list(pass, "binder",
                         (Observable){.estimator = ESTIMATOR_CLOSED,
                                      .length = 1,
                                      .events = events,
                                      .needs_pairs = true,
                                      .is_nonlinear = true});
    if (value == NULL)
        return;
    const double *pairs = pass->sums + events, components = model->mu == 0 ? model->components : 2;
    *value = 2 * (components + 2) / components * (pairs[0] / pairs[1]) * (pairs[2] / pairs[1]);
}

static void put_all(Pass *pass)
{
    const Model *model = &pass->plan->model;
    put_measurements(pass, false, 0);
    if (model->source > 0 && sums_apply(pass->plan, SUM_PAIRS))
        put(pass, "susceptibility", ESTIMATOR_CLOSED, pass->plan->sum_q ? SUM_MEASURED : SUM_PAIRS,
            counted_susceptibility(pass));
    if (model->source > 0)
        put(pass, "susceptibility", ESTIMATOR_IMPROVED, SUM_CONDENSATE,
            summed_susceptibility(pass, ESTIMATOR_IMPROVED));

    /* With `flatten`, each chain tunes its own weights, so worm lengths differ between chains. */
    if (!pass->plan->flatten) {
        put(pass, "worm_length", ESTIMATOR_NONE, SUM_WORMS, ratio(pass, SUM_STEPS, SUM_WORMS));
        put(pass, "worms_per_sweep", ESTIMATOR_NONE, SUM_WORMS,
            ratio(pass, SUM_ATTEMPTS, SUM_STEPS) * (double)model_sweep_steps(model));
    }
    put_correlators(pass, 0);
    if (pass->plan->spatial)
        put_correlators(pass, ALONG_SPACE);
    for (int32_t momentum = 1; momentum <= pass->plan->momenta; momentum++)
        put_correlators(pass, momentum);
    pass->suffix = "";
    if (!model_has_source(model))
        put_scaling(pass);
    if (pass->bins.count > 0 && pass->bins.kind == BY_CHARGE)
        put_probabilities(pass);
    if (sums_held(pass->plan, SUM_ENERGY2))
        put_nonlinear(pass, "specific_heat", ESTIMATOR_CLOSED, SUM_ENERGY2, specific_heat(pass));
    if (observables_have_binder(pass->plan))
        put_binder(pass);
}

/* Without hopping the sites are independent, and without a source too nothing ever moves. A spin of
 * fixed length has r^2 = 1, which is also its correlator at t = 0 if a slice has one site. */
bool observable_is_exact(const Plan *plan, const Observable *observable, size_t t, double value)
{
    const Model *model = &plan->model;
    const bool has_source = model_has_source(model);
    const bool is_r2 =
        observable->events == SUM_R2 ||
        (observable->is_correlator && t == 0 && model_volume(model) == (double)observable->length &&
         (!has_source || strncmp(observable->name, "charged", 7) == 0));
    return observable->is_diagnostic || (model->kappa == 0 && (!has_source || value == 0)) ||
           (is_r2 && (isinf(model->lambda) || !sums_apply(plan, SUM_R2)));
}

Catalog observables_catalog(const Plan *plan, Bins bins)
{
    Pass pass = {.plan = plan, .bins = bins, .suffix = ""};
    put_all(&pass);
    return pass.catalog;
}

void observables_evaluate(const Plan *plan, Bins bins, const double *sums, double *values)
{
    Pass pass = {.plan = plan, .bins = bins, .sums = sums};
    pass.values = values;
    put_all(&pass);
}
