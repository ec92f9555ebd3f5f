#include "kernel/phi4/field.h"

#include <math.h>

/* The most lines to expect on a site, and in all: far inside the range of the counters. */
static const double MAX_CROWD = 1e5, MAX_LINES = 1e9;
/* The largest |mu|. Forward and backward lines differ by e^(4 mu), which must not overflow. */
static const double MAX_MU = 50;

double model_hopping(const Model *model)
{
    return model->kappa * (model->d - 1 + cosh(2 * model->mu));
}

static double all_sources(const Model *model)
{
    return hypot(model->source, model->neutral_source);
}

/* The r >= low that minimises S(r) - entropy ln r, where S is the action of a uniform field. */
static double find_radius(const Model *model, double low, double entropy)
{
    double high = 1e9;
    for (int32_t i = 0; i < 100; i++) {
        const double r = sqrt(low * high);
        const double force = 2 * (model_hopping(model) - 1) * r + all_sources(model) + entropy / r;
        if (force > model->lambda * 4 * r * (r * r - 1))
            low = r;
        else
            high = r;
    }
    return low;
}

/* The mean number of lines on a site, for a uniform field of radius r. */
static double mean_lines(const Model *model, double r)
{
    return model_hopping(model) * r * r + all_sources(model) * r / 2;
}

/* The mean field where s3 has a source. Each component is source / (2 (V' - hopping)), where V' is
 * the potential's slope in r^2. The bisection solves for `gap` = V' - the hopping of phi. */
static MeanField find_tilted(const Model *model)
{
    const double hop = model_hopping(model), neutral_hop = model->kappa * model->d;
    double low = 1e-30, high = 1e12;
    MeanField mean = {0};
    for (int32_t i = 0; i < 100; i++) {
        const double gap = model->lambda > 0 ? sqrt(low * high) : 1 - hop;
        mean.neutral = model->neutral_source / 2 / (gap + hop - neutral_hop);
        const double pulled = hypot(model->source / 2 / gap, mean.neutral);
        const double allowed = model->lambda > 0 ? 1 + (gap + hop - 1) / (2 * model->lambda) : 0;
        *(pulled * pulled > allowed ? &low : &high) = gap;
        mean.radius = fmax(pulled, sqrt(fmax(allowed, 0)));
    }
    return mean;
}

MeanField model_mean_field(const Model *model)
{
    const MeanField field = model->neutral_source > 0
                                ? find_tilted(model)
                                : (MeanField){.radius = find_radius(model, 1e-9, 0)};
    const double r = field.radius, hop = model_hopping(model);
    const double curvature = 2 * (1 - hop) + model->lambda * (12 * r * r - 4);
    /* At a critical point the curvature vanishes, and the quartic term limits the fluctuations. */
    const double stiffness = fmax(curvature, sqrt(model->lambda / model_volume(model)));
    return (MeanField){r, field.neutral, mean_lines(model, r),
                       pow(2 * hop * r + all_sources(model) / 2, 2) / stiffness};
}

static const char *largest_coupling(const Model *model)
{
    if (all_sources(model) > model_hopping(model))
        return model->source > model->neutral_source ? "source" : "neutral_source";
    return cosh(2 * model->mu) > fmax(2, model->kappa) ? "mu" : "kappa";
}

bool field_check(const Model *model, Refusal *refusal)
{
    if (!model_check_coupling(model->kappa, "kappa", refusal) ||
        !model_check_coupling(model->source, "source", refusal) ||
        !model_check_coupling(model->neutral_source, "neutral_source", refusal))
        return false;
    if (model->neutral_source > 0 && model->components < 3)
        return refuse(refusal, "neutral_source",
                      "neutral_source needs components = 3 or more: it acts on the third");
    if (model->mu != 0 && model->components == 1)
        return refuse(refusal, "mu",
                      "mu needs components = 2 or more: one real component carries no charge");
    if (!(model->lambda >= 0))
        return refuse(refusal, "lambda", "lambda must not be negative: the action has no minimum");
    if (!(fabs(model->mu) <= MAX_MU))
        return refuse(refusal, "mu", "mu must be from %g to %g, or the weights overflow", -MAX_MU,
                      MAX_MU);
    if (model->lambda == 0 && model_hopping(model) >= 1)
        return refuse(refusal, model->kappa * model->d >= 1 ? "kappa" : "mu",
                      "the free field (lambda = 0) exists only while kappa (d - 1 + cosh 2 mu) < 1,"
                      " and this is %.6g",
                      model_hopping(model));
    const double lines = mean_lines(model, find_radius(model, 1, model->components)),
                 most = fmin(MAX_CROWD, MAX_LINES / model_volume(model));
    if (lines > most) {
        const char *key = largest_coupling(model);
        return refuse(refusal, key,
                      "%s is too large for this lambda: a site would hold %.2g lines, and the "
                      "limit on this lattice is %.2g",
                      key, lines, most);
    }
    return true;
}
