#include "pipeline/errors/sample_checks.h"

#include "pipeline/base/memory.h"
#include "pipeline/errors/rank_tau.h"
#include "pipeline/errors/significance.h"

/* The largest skewness of an estimate that counts as normal. A count of 16 events has it. The
 * log-normal tables of tests/unit/jackknife.c hold this value. */
static const double MOST_SKEW = 0.25;

/* An autocorrelation time below this, in bins, is ignored: the error is under a sixth too small.
 * Bins of the recommended length, TAUS_IN_A_BIN tau_int, have 0.2 and must pass. */
static const double HARMLESS_TAU = 0.35;

/* Normal noise puts two estimates this many errors apart once in 2,000 times. */
static const double RIVAL_ERRORS = 3.5;

typedef struct {
    const Quantity *quantity;
    const double *deviations;
    const Quantity *rival; /* another estimate of the same number, or NULL */
} SampleCase;

static Finding is_constant(CheckInput in)
{
    return (Finding){.is_found = ((const SampleCase *)in.subject)->quantity->error == 0};
}

/* A number that should fluctuate, and never did, rests on an event that was never seen. */
static Finding never_moved(CheckInput in)
{
    const Quantity *quantity = ((const SampleCase *)in.subject)->quantity;
    return (Finding){.is_found = quantity->error <= STEP_ROUNDING * fabs(quantity->value)};
}

/* The skewness of an estimate, -sum d^3 / (sum d^2)^(3/2) over its jackknife deviations d. It is
 * positive if the data have a long tail upwards. */
static double skewness_of(const SampleCase *data)
{
    const double unit = 1 / data->quantity->statistical;
    double skewness = 0;
    for (size_t i = 0; i < data->quantity->binning.samples; i++) {
        const double share = data->deviations[i] * unit;
        skewness -= share * share * share;
    }
    return skewness;
}

/* Where the skewness is large, a run that missed the long tail has both a wrong value and a small
 * error. For n normal samples the skewness has the variance 6 (n - 2) / (n (n + 1) (n + 3)). */
static Finding is_skewed(CheckInput in)
{
    const SampleCase *data = in.subject;
    const double n = (double)data->quantity->binning.samples, skewness = skewness_of(data);
    return (Finding){.is_found = fabs(skewness) > MOST_SKEW &&
                                 fabs(skewness) > gsl_cdf_ugaussian_Qinv(in.false_alarm / 2) *
                                                      sqrt(6 * (n - 2) / (n * (n + 1) * (n + 3)))};
}

/* A mild skewness is enough to explain why a more precise estimate lies far off, if it lies on the
 * side of the long tail. */
static Finding missed_tail(CheckInput in)
{
    const SampleCase *data = in.subject;
    const Quantity *own = data->quantity, *rival = data->rival;
    if (rival == NULL || rival->status != STATUS_OK || !(rival->error < own->error))
        return (Finding){0};
    const double gap = (rival->value - own->value) / hypot(own->error, rival->error);
    return (Finding){.is_found = gap * skewness_of(data) > 0 &&
                                 gap * gap > RIVAL_ERRORS * RIVAL_ERRORS &&
                                 fabs(skewness_of(data)) > MOST_SKEW / 4};
}

/* A few rows seldom show their skewness. But rows that all have one sign, and scatter widely, must
 * have a long tail: for a gamma distribution the mean's skewness is twice its relative error. */
static Finding hides_tail(CheckInput in)
{
    const SampleCase *data = in.subject;
    const Quantity *mean = data->quantity;
    const Jackknife *bins = mean->binning.jackknives[0];
    bool is_found = 2 * mean->statistical > MOST_SKEW * fabs(mean->value);
    for (size_t i = 0; i < bins->count && is_found; i++) {
        const double own =
            mean->value - data->deviations[i] * sqrt(bins->kept[i]) / (1 - bins->kept[i]);
        is_found = own / mean->value > ROUNDING;
    }
    return (Finding){.is_found = is_found};
}

/* Whole chains are independent, so the cure never asks for longer bins than those. */
static Finding is_correlated(CheckInput in)
{
    const SampleCase *data = in.subject;
    const Jackknife *bins = data->quantity->binning.jackknives[0];
    OWNED double *ranks = unit_ranks(data->deviations, bins->count);
    const double tau = rank_tau(bins->chains, ranks, true, in.false_alarm);
    if (tau < HARMLESS_TAU)
        return (Finding){0};
    const double longest =
        fmin((double)chains_longest(bins->chains), (double)bins->count / FEWEST_BINS);
    const size_t bin = (size_t)(bins->rows * fmin(ceil(TAUS_IN_A_BIN * tau), longest));
    return (Finding){
        true, bin, .advice = (double)bin > bins->rows ? memory_printf("try --bin %zu", bin) : NULL};
}

static Finding is_noisy(CheckInput in)
{
    const Quantity *quantity = ((const SampleCase *)in.subject)->quantity;
    return (Finding){.is_found = quantity->error > NOISY_SHARE * fabs(quantity->value)};
}

#define LONG_TAIL \
    "the error may be far too small: a few samples decide the result, as in a long tail"

/* clang-format off */
static const Check rows[] = {
    {STATUS_CONSTANT, is_constant, .needs = IS_COLUMN_MEAN},
    {STATUS_CORRELATED, is_correlated, 1e-3, "errors are too small: successive bins are correlated",
     "only more data will help", IS_DERIVED},
    {STATUS_RARE, never_moved, .needs = MUST_FLUCTUATE},
    {STATUS_RARE, is_skewed, 1e-2, .fault = LONG_TAIL, "only more data will help"},
    {.status = STATUS_RARE, missed_tail},
    {STATUS_RARE, hides_tail, 0, LONG_TAIL, "only more data will help", IS_COLUMN_MEAN},
};

static const Check noise_rows[] = {{STATUS_NOISY, is_noisy, .needs = IS_NONLINEAR}};
/* clang-format on */

/* Tests for a large relative error before skewness, which such noise also causes. */
void quantity_check(Quantity *quantity, uint32_t traits, const Quantity *rival, const char *name,
                    Findings *findings)
{
    if (quantity->status != STATUS_OK || isnan(quantity->error) || quantity->binning.ensembles == 0)
        return;
    OWNED double *deviations = memory_allocate(quantity->binning.samples, sizeof *deviations);
    quantity_deviations(quantity, deviations);
    const Subject subject = {&(SampleCase){quantity, deviations, rival}, .traits = traits,
                             .name = name};
    quantity->status = checks_run((Checklist)CHECKLIST(noise_rows), subject, findings);
    /* The samples of an exact number differ only by rounding, which may have any shape. */
    const bool is_exact = !(traits & (MUST_FLUCTUATE | IS_COLUMN_MEAN)) &&
                          quantity->statistical <= STEP_ROUNDING * fabs(quantity->value);
    if (quantity->status == STATUS_OK && !is_exact)
        quantity->status = checks_run((Checklist)CHECKLIST(rows), subject, findings);
}
