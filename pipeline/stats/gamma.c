#include "pipeline/stats/gamma.h"

#include <math.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_fft_halfcomplex.h>
#include <gsl/gsl_fft_real.h>
#include <gsl/gsl_statistics_double.h>

#include "pipeline/base/memory.h"

static size_t total_length(const Deviations *deviations)
{
    size_t total = 0;
    for (size_t r = 0; r < deviations->replicas; r++)
        total += deviations->lengths[r];
    return total;
}

static size_t longest_length(const Deviations *deviations)
{
    size_t longest = 0;
    for (size_t r = 0; r < deviations->replicas; r++)
        if (deviations->lengths[r] > longest)
            longest = deviations->lengths[r];
    return longest;
}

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

/* Gamma(t) / unit^2 for t < lags, from the pairs within each replica. The caller frees it. */
static double *autocovariance(const Deviations *deviations, double unit, size_t lags)
{
    double *gamma = memory_allocate(lags, sizeof *gamma);
    OWNED double *pairs = memory_allocate(lags, sizeof *pairs);
    const double *values = deviations->values;
    for (size_t r = 0; r < deviations->replicas; r++) {
        const size_t length = deviations->lengths[r];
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

/* Whether a wider window would add more noise than it removes bias: Wolff's g(W) < 0. */
static bool window_suffices(double tau, double window, double samples, double stau)
{
    if (tau <= 0.5)
        return true;
    const double slowest = stau / log((2 * tau + 1) / (2 * tau - 1));
    return exp(-window / slowest) < slowest / sqrt(window * samples);
}

static Gamma sum_to_window(const double *gamma, size_t lags, double samples, double stau)
{
    Gamma result = {0};
    double tau = 0.5;
    while (!result.window_found && result.window + 1 < lags) {
        tau += gamma[++result.window] / gamma[0];
        result.window_found = window_suffices(tau, (double)result.window, samples, stau);
    }
    const double window = (double)result.window;
    result.anticorrelated = tau < 0.5 - 4 * sqrt(window / samples);
    tau = fmax(tau, 0.5);

    /* Subtracting the estimated mean has lowered every Gamma(t) by that mean's variance. */
    const double bias = 2 * tau * gamma[0] / samples;
    const double sum = 2 * tau * gamma[0] + (2 * window + 1) * bias;
    result.error = sqrt(sum / samples);
    result.tau = sum / (2 * (gamma[0] + bias));
    result.tau_error = 2 * result.tau * sqrt(fmax(window + 0.5 - result.tau, 1) / samples);
    return result;
}

Gamma gamma_analyse(const Deviations *deviations, double stau)
{
    /* In units of the largest deviation, no product overflows or underflows. */
    const size_t samples = total_length(deviations);
    double unit = 0;
    for (size_t i = 0; i < samples; i++)
        unit = fmax(unit, fabs(deviations->values[i]));
    if (unit == 0)
        return (Gamma){.tau = NAN, .tau_error = NAN};

    const size_t lags = longest_length(deviations) / 2 + 1;
    OWNED double *gamma = autocovariance(deviations, unit, lags);
    Gamma result = sum_to_window(gamma, lags, (double)samples, stau);
    result.error *= unit;
    return result;
}

/* The analysis of the deviations from each replica's own mean, which it writes to `means`. */
static Gamma analyse_within(const Deviations *deviations, double stau, double *means)
{
    OWNED double *centred = memory_allocate(total_length(deviations), sizeof *centred);
    for (size_t r = 0, i = 0; r < deviations->replicas; r++) {
        means[r] = gsl_stats_mean(deviations->values + i, 1, deviations->lengths[r]);
        for (const size_t end = i + deviations->lengths[r]; i < end; i++)
            centred[i] = deviations->values[i] - means[r];
    }
    const Gamma within =
        gamma_analyse(&(Deviations){deviations->replicas, deviations->lengths, centred}, stau);
    return within;
}

/* The error about the common mean would not do here: it grows with the very offsets under test. */
double gamma_replica_agreement(const Deviations *deviations, double stau)
{
    if (deviations->replicas < 2)
        return NAN;
    OWNED double *means = memory_allocate(deviations->replicas, sizeof *means);
    const Gamma within = analyse_within(deviations, stau, means);
    const double samples = (double)total_length(deviations);
    double chi2 = 0;
    for (size_t r = 0; r < deviations->replicas; r++)
        chi2 += (double)deviations->lengths[r] / samples * pow(means[r] / within.error, 2);

    /* Each further mean takes its share of the summed Gamma, which is itself only an estimate. */
    const double further = (double)(deviations->replicas - 1);
    const double freedom = samples / (2 * (double)within.window + 1);
    if (!within.window_found || freedom < 4 * further)
        return NAN;
    return gsl_cdf_fdist_Q(chi2 * (1 - further / freedom) / further, further, freedom - further);
}
