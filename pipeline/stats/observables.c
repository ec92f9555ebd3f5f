#include "pipeline/stats/observables.h"

#include <math.h>

const char *const estimator_names[ESTIMATOR_COUNT] = {"improved", "naive", "closed"};

/* One pass over the observables serves twice, so that the catalog and the values cannot disagree:
 * it lists them, and where `sums` is given it also evaluates them. */
typedef struct {
    const Plan *plan;
    const double *sums;
    double *values;
    Catalog catalog;
} Pass;

typedef enum { CHARGED, RADIAL, ANGULAR, CHARGED_CONNECTED, RADIAL_CONNECTED, KINDS } Kind;

static const char *const names_in_time[KINDS] = {"charged", "radial", "angular",
                                                 "charged_connected", "radial_connected"};
static const char *const names_in_space[KINDS] = {"charged_space", "radial_space", "angular_space",
                                                  "charged_connected_space",
                                                  "radial_connected_space"};

/* Returns where its values go, or NULL if the pass only lists. */
static double *list(Pass *pass, const char *name, Estimator estimator, bool is_correlator,
                    size_t length)
{
    Catalog *catalog = &pass->catalog;
    const size_t offset = catalog->width;
    catalog->items[catalog->count++] =
        (Observable){name, estimator, is_correlator, offset, length, false};
    catalog->width += length;
    return pass->sums != NULL ? pass->values + offset : NULL;
}

static void put(Pass *pass, const char *name, Estimator estimator, double value)
{
    double *place = list(pass, name, estimator, false, 1);
    if (place != NULL)
        *place = value;
}

static void put_diagnostic(Pass *pass, const char *name, double value)
{
    put(pass, name, ESTIMATOR_CLOSED, value);
    pass->catalog.items[pass->catalog.count - 1].is_diagnostic = true;
}

static double ratio(const Pass *pass, size_t numerator, Sum denominator)
{
    if (pass->sums == NULL || !(pass->sums[denominator] > 0))
        return NAN;
    return pass->sums[numerator] / pass->sums[denominator];
}

static double condensate(const Pass *pass, Estimator estimator)
{
    return estimator == ESTIMATOR_NAIVE ? ratio(pass, SUM_NAIVE_CONDENSATE, SUM_MEASURED)
                                        : ratio(pass, SUM_CONDENSATE, SUM_CLOSED);
}

/* The correlators along one axis, by one estimator. */
typedef struct {
    const double *charged;
    const double *anomalous;
    size_t extent;
    double scale;
    double background; /* the squared condensate */
} Channels;

static Channels channels(const Pass *pass, int32_t axis, Estimator estimator)
{
    const Plan *plan = pass->plan;
    const bool naive = estimator == ESTIMATOR_NAIVE;
    const double norm = pass->sums[naive ? SUM_MEASURED : SUM_CLOSED];
    return (Channels){
        pass->sums + sums_offset(plan, axis, naive ? CHANNEL_NAIVE_CHARGED : CHANNEL_CHARGED),
        pass->sums + sums_offset(plan, axis, naive ? CHANNEL_NAIVE_ANOMALOUS : CHANNEL_ANOMALOUS),
        (size_t)model_extent(&plan->model, axis),
        norm > 0 ? 1 / norm : NAN,
        pow(condensate(pass, estimator), 2),
    };
}

static double correlator(const Channels *c, Kind kind, size_t t)
{
    if (kind == CHARGED || kind == CHARGED_CONNECTED)
        return c->charged[t] * c->scale - (kind == CHARGED ? 0 : c->background / 2);
    const size_t mirror = t == 0 ? 0 : c->extent - t;
    const double charged = (c->charged[t] + c->charged[mirror]) * c->scale / 2;
    const double anomalous = (c->anomalous[t] + c->anomalous[mirror]) * c->scale / 2;
    if (kind == ANGULAR)
        return charged - anomalous;
    return charged + anomalous - (kind == RADIAL ? 0 : c->background);
}

static void put_correlators(Pass *pass, int32_t axis, const char *const names[KINDS])
{
    const Model *model = &pass->plan->model;
    const size_t extent = (size_t)model_extent(model, axis);
    const Estimator last = model->source > 0 ? ESTIMATOR_NAIVE : ESTIMATOR_IMPROVED;
    for (Kind kind = 0; kind < KINDS; kind++)
        for (Estimator estimator = ESTIMATOR_IMPROVED; estimator <= last; estimator++) {
            double *values = list(pass, names[kind], estimator, true, extent);
            if (values == NULL)
                continue;
            const Channels measured = channels(pass, axis, estimator);
            for (size_t t = 0; t < extent; t++)
                values[t] = correlator(&measured, kind, t);
            /* With <q> for q, the naive <phi* phi*> at t = 0 has no noise but that of rare events,
             * and a run that has met none would give a wrong value with a tiny error. */
            if (pass->plan->sum_q && estimator == ESTIMATOR_NAIVE && kind != CHARGED &&
                kind != CHARGED_CONNECTED)
                values[0] = NAN;
        }
}

/* source V_s times the sum of the connected radial correlator. */
static double summed_susceptibility(const Pass *pass, Estimator estimator)
{
    if (pass->sums == NULL)
        return NAN;
    const Model *model = &pass->plan->model;
    const Channels measured = channels(pass, model->d - 1, estimator);
    double sum = 0;
    for (size_t t = 0; t < measured.extent; t++)
        sum += correlator(&measured, RADIAL_CONNECTED, t);
    return model->source * model_slice_volume(model) * sum;
}

/* From the variance of the number of monomers, 2M, beyond that of independent ones. */
static double counted_susceptibility(const Pass *pass)
{
    if (pass->plan->sum_q)
        return summed_susceptibility(pass, ESTIMATOR_NAIVE);
    const Model *model = &pass->plan->model;
    const double mean = 2 * ratio(pass, SUM_PAIRS, SUM_CLOSED);
    const double square = 4 * ratio(pass, SUM_PAIRS2, SUM_CLOSED);
    return (square - mean * mean - mean) / (model->source * model_volume(model));
}

static void put_all(Pass *pass)
{
    const Model *model = &pass->plan->model;
    /* The energy is counted as lines / kappa, which says nothing where there are no lines. */
    put(pass, "energy", ESTIMATOR_CLOSED,
        model->kappa > 0 ? ratio(pass, SUM_ENERGY, SUM_MEASURED) : NAN);
    put(pass, "density", ESTIMATOR_CLOSED, ratio(pass, SUM_DENSITY, SUM_MEASURED));
    put(pass, "r2", ESTIMATOR_CLOSED, ratio(pass, SUM_R2, SUM_MEASURED));
    if (model->source > 0) {
        put(pass, "condensate", ESTIMATOR_IMPROVED, condensate(pass, ESTIMATOR_IMPROVED));
        put(pass, "condensate", ESTIMATOR_NAIVE, condensate(pass, ESTIMATOR_NAIVE));
        put(pass, "susceptibility", ESTIMATOR_CLOSED, counted_susceptibility(pass));
        put(pass, "susceptibility", ESTIMATOR_IMPROVED,
            summed_susceptibility(pass, ESTIMATOR_IMPROVED));
    } else if (model->d > 1) {
        put(pass, "winding2", ESTIMATOR_CLOSED, ratio(pass, SUM_WINDING2, SUM_MEASURED));
    }
    /* Under `flatten` each chain learns weights of its own, and has worms of its own length. */
    if (!pass->plan->flatten) {
        put_diagnostic(pass, "worm_length", ratio(pass, SUM_STEPS, SUM_WORMS));
        put_diagnostic(pass, "worms_per_sweep",
                       ratio(pass, SUM_ATTEMPTS, SUM_STEPS) * (double)model_sweep_steps(model));
    }
    put_correlators(pass, model->d - 1, names_in_time);
    if (pass->plan->spatial)
        put_correlators(pass, 0, names_in_space);
}

Catalog observables_catalog(const Plan *plan)
{
    Pass pass = {.plan = plan};
    put_all(&pass);
    return pass.catalog;
}

void observables_evaluate(const Plan *plan, const double *sums, double *values)
{
    Pass pass = {.plan = plan, .sums = sums};
    pass.values = values;
    put_all(&pass);
}
