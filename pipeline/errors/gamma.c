#include "pipeline/errors/gamma.h"

#include <math.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_fft_halfcomplex.h>
#include <gsl/gsl_fft_real.h>
#include <gsl/gsl_statistics_double.h>

#include "pipeline/base/memory.h"

/* Replaces x(t) by the cyclic sum of x(i) x(i + t) over i. GSL's transforms fail only on a size
 * that is no power of two. */
static void correlate(double *x, size_t size)
{
    gsl_fft_real_radix2_transform(x, 1, size);
    x[0] *= x[0];
    x[size / 2] *= x[size / 2];
    for (size_t k = 1; k < size / 2; k++) {
        x[k] = x[k] * x[k] + x[size - k] * x[size - k];
        x[size - k] = 0;
    }
    gsl_fft_halfcomplex_radix2_inverse(x, 1, size);
}

/* The autocovariance / unit^2 at each lag below `lags`, within chains. The caller frees it. */
static double *autocovariance(Chains chains, const double *values, double unit, size_t lags)
{
    double *gamma = memory_allocate(lags, sizeof *gamma);
    OWNED double *pairs = memory_allocate(lags, sizeof *pairs);
    for (size_t chain = 0; chain < chains.count; chain++) {
        const size_t length = chain_length(chains, chain);
        const size_t reach = length < lags ? length : lags;
        size_t size = 2;
        while (size < length + reach)
            size *= 2;
        OWNED double *padded = memory_allocate(size, sizeof *padded);
        for (size_t i = 0; i < length; i++)
            padded[i] = *values++ / unit;
        correlate(padded, size);
        for (size_t t = 0; t < reach; t++) {
            gamma[t] += padded[t];
            pairs[t] += (double)(length - t);
        }
    }
    for (size_t t = 0; t < lags; t++)
        gamma[t] /= pairs[t];
    return gamma;
}

/* Whether summing the autocorrelation beyond `cutoff` would add more noise than it removes bias:
 * Wolff's g(W) < 0. */
static bool cutoff_suffices(double tau, double cutoff, double samples, double stau)
{
    if (tau <= 0.5)
        return true;
    const double slowest = stau / log((2 * tau + 1) / (2 * tau - 1));
    return exp(-cutoff / slowest) < slowest / sqrt(cutoff * samples);
}

static Gamma sum_to_cutoff(const double *gamma, size_t lags, double samples, double stau)
{
    Gamma result = {0};
    double tau = 0.5;
    while (!result.has_cutoff && result.cutoff + 1 < lags) {
        tau += gamma[++result.cutoff] / gamma[0];
        result.has_cutoff = cutoff_suffices(tau, (double)result.cutoff, samples, stau);
    }
    const double cutoff = (double)result.cutoff;
    result.shortfall = (0.5 - tau) / sqrt(cutoff / samples);
    tau = fmax(tau, 0.5);

    /* Subtracting the estimated mean lowers the autocovariance by the variance of that mean. */
    const double bias = 2 * tau * gamma[0] / samples;
    const double sum = 2 * tau * gamma[0] + (2 * cutoff + 1) * bias;
    result.error = sqrt(sum / samples);
    result.tau = sum / (2 * (gamma[0] + bias));
    result.tau_error = 2 * result.tau * sqrt(fmax(cutoff + 0.5 - result.tau, 1) / samples);
    return result;
}

Gamma gamma_method(Chains chains, const double *deviations, double stau)
{
    /* In units of the largest deviation, no product overflows or underflows. */
    const size_t samples = chains_rows(chains);
    double unit = 0;
    for (size_t i = 0; i < samples; i++)
        unit = fmax(unit, fabs(deviations[i]));
    if (unit == 0)
        return (Gamma){.tau = NAN, .tau_error = NAN};

    const size_t lags = chains_longest(chains) / 2 + 1;
    OWNED double *gamma = autocovariance(chains, deviations, unit, lags);
    Gamma result = sum_to_cutoff(gamma, lags, (double)samples, stau);
    result.error *= unit;
    return result;
}

/* Compares the chains' means by an F test. The error comes from the scatter about each chain's own
 * mean, since that about the common mean grows with the very offsets under test. */
double gamma_agreement(Chains chains, const double *deviations)
{
    if (chains.count < 2)
        return NAN;
    OWNED double *means = memory_allocate(chains.count, sizeof *means);
    OWNED double *centred = memory_allocate(chains_rows(chains), sizeof *centred);
    for (size_t chain = 0; chain < chains.count; chain++) {
        const size_t first = chains.starts[chain];
        means[chain] = gsl_stats_mean(deviations + first, 1, chain_length(chains, chain));
        for (size_t i = first; i < chains.starts[chain + 1]; i++)
            centred[i] = deviations[i] - means[chain];
    }
    const Gamma within = gamma_method(chains, centred, GAMMA_DEFAULT_STAU);
    const double samples = (double)chains_rows(chains);
    double chi2 = 0;
    for (size_t chain = 0; chain < chains.count; chain++)
        chi2 += (double)chain_length(chains, chain) / samples * pow(means[chain] / within.error, 2);

    /* The squared error has `samples` / (2 cutoff + 1) degrees of freedom. Each chain after the
     * first uses up one, for its own mean. */
    const double further = (double)(chains.count - 1);
    const double freedom = samples / (2 * (double)within.cutoff + 1);
    if (!within.has_cutoff || freedom < 4 * further)
        return NAN;
    return gsl_cdf_fdist_Q(chi2 * (1 - further / freedom) / further, further, freedom - further);
}
