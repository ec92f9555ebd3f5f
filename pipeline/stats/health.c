#include "pipeline/stats/health.h"

#include <math.h>
#include <stdio.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>

#include "pipeline/base/memory.h"

/* The chance that one kind of test, over all quantities, fires on independent rows. */
static const double FALSE_ALARM = 5e-4;

/* A value is far out at this many times the largest deviation of the later rows. */
static const double FAR_OUT = 6;

/* Bins of B rows miss the share memory / B of the variance. A fifth is a tenth of the error. */
static const double SHORTEST_BIN = 5;

/* A quantity with a smaller relative error is a constant, and its rounding may well drift. */
static const double ROUNDING = 1e-13;

enum { FEWEST_BINS = 8, FEWEST_PAIRS = 8, FEWEST_ROWS_FOR_OUTLIER = 12 };

static size_t larger(size_t first, size_t second)
{
    return first > second ? first : second;
}

static size_t chain_length(const Dataset *dataset, size_t chain)
{
    return dataset->chain_starts[chain + 1] - dataset->chain_starts[chain];
}

/* The rows of a chain in which drift is sought: its first tenth, rounded up. */
static size_t start_length(size_t length)
{
    return length < 2 ? 0 : (length + 9) / 10;
}

static size_t count_far_rows(const double *series, size_t length)
{
    if (length < FEWEST_ROWS_FOR_OUTLIER)
        return 0;
    const size_t start = start_length(length);
    const double mean = gsl_stats_mean(series + start, 1, length - start);
    double reach = 0;
    for (size_t i = start; i < length; i++)
        reach = fmax(reach, fabs(series[i] - mean));
    if (!(fabs(series[0] - mean) > FAR_OUT * reach))
        return 0;
    size_t rows = 1;
    while (fabs(series[rows] - mean) > reach)
        rows++;
    return rows;
}

/* A run's chains all start alike, so one far start among them is only a rare event. */
static size_t count_far_starts(const Dataset *dataset, const double *series)
{
    size_t rows = 0, chains = 0;
    for (size_t chain = 0; chain < dataset->chain_count; chain++) {
        const size_t far =
            count_far_rows(series + dataset->chain_starts[chain], chain_length(dataset, chain));
        rows = larger(rows, far);
        chains += far > 0;
    }
    return dataset->ensemble->is_runs && 2 * chains < dataset->chain_count ? 0 : rows;
}

/* Whether most rows are alike, far within the spread. Such blocks differ only by their weights,
 * which go by chain, and ranks would make much of that. */
static bool is_rare_event(const double *series, size_t count)
{
    OWNED double *work = memory_allocate(count, sizeof(double));
    const double typical = gsl_stats_mad0(series, 1, count, work);
    return typical < gsl_stats_sd(series, 1, count) / 20;
}

/* Replaces values by their ranks, with mean 0 and variance 1. Returns false if all are equal. */
static bool rank(double *series, size_t count)
{
    OWNED size_t *order = memory_allocate(count, sizeof(size_t));
    gsl_sort_index(order, series, 1, count);
    double squares = 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && series[order[end]] == series[order[first]])
            end++;
        const double shared = ((double)(first + end) - (double)count) / 2;
        for (size_t i = first; i < end; i++)
            series[order[i]] = shared;
        squares += (double)(end - first) * shared * shared;
    }
    for (size_t i = 0; i < count && squares > 0; i++)
        series[i] /= sqrt(squares / (double)count);
    return squares > 0;
}

/* The correlation of neighbouring groups of `size` rows within chains, and how many
 * pairs tell it. */
static double neighbour_correlation(const Dataset *dataset, const double *ranks, size_t size,
                                    bool with_starts, size_t *pairs)
{
    double products = 0, squares = 0;
    *pairs = 0;
    for (size_t chain = 0; chain < dataset->chain_count; chain++) {
        const size_t start = with_starts ? 0 : start_length(chain_length(dataset, chain));
        const size_t first = dataset->chain_starts[chain] + start;
        double previous = 0;
        for (size_t row = first; row + size <= dataset->chain_starts[chain + 1]; row += size) {
            double group = 0;
            for (size_t i = row; i < row + size; i++)
                group += ranks[i];
            if (row > first) {
                products += 2 * previous * group;
                squares += previous * previous + group * group;
                ++*pairs;
            }
            previous = group;
        }
    }
    return squares > 0 ? fmin(products / squares, 0.999) : 0;
}

/* About the autocorrelation time in rows, or 0 where no correlation is significant. Groups of every
 * size are tried, since a slow mode may hide under fast noise. */
static double find_memory(const Dataset *dataset, const double *ranks, bool with_starts,
                          double chance)
{
    const double threshold = gsl_cdf_ugaussian_Qinv(chance / log2((double)dataset->rows));
    double memory = 0;
    for (size_t size = 1;; size *= 2) {
        size_t pairs = 0;
        const double rho = neighbour_correlation(dataset, ranks, size, with_starts, &pairs);
        if (pairs < FEWEST_PAIRS)
            return memory;
        /* Fisher's z is normal. One error comes off it, since the largest of several is kept. */
        const double z = atanh(rho), error = 1 / sqrt((double)pairs);
        if (z > threshold * error)
            memory = fmax(memory, (double)size * sinh(2 * (z - error)));
    }
}

/* Wilcoxon's rank-sum test of the chains' heads against their other rows. */
static size_t count_drifting_rows(const Dataset *dataset, const double *ranks, double chance)
{
    double sum = 0, count = 0;
    size_t longest = 0;
    for (size_t chain = 0; chain < dataset->chain_count; chain++) {
        const size_t start = start_length(chain_length(dataset, chain));
        for (size_t i = 0; i < start; i++)
            sum += ranks[dataset->chain_starts[chain] + i];
        count += (double)start;
        longest = larger(longest, start);
    }
    const double variance = count * (1 - count / (double)dataset->rows) *
                            (1 + 2 * find_memory(dataset, ranks, false, 0.05));
    return fabs(sum) > gsl_cdf_ugaussian_Qinv(chance / 2) * sqrt(variance) ? longest : 0;
}

/* Each row's pull on a quantity, scaled so that rows of any size have one variance. */
static void find_pulls(const Jackknife *rows, size_t column, double *pulls)
{
    jackknife_deviations(rows, column, pulls);
    for (size_t i = 0; i < rows->count; i++)
        pulls[i] *= sqrt(rows->kept[i] / (1 - rows->kept[i]));
}

static size_t choose_columns(const Dataset *dataset, size_t *columns)
{
    size_t count = 0;
    if (!dataset->ensemble->is_runs)
        for (; count < dataset->width; count++)
            columns[count] = count;
    else
        for (size_t i = 0; i < dataset->catalog.count; i++)
            if (!dataset->catalog.items[i].is_diagnostic)
                columns[count++] =
                    dataset->catalog.items[i].offset + dataset->catalog.items[i].length / 4;
    return count;
}

static void judge_bins(const Dataset *dataset, size_t bin, size_t column, double memory,
                       Health *health)
{
    /* Whole chains are independent, however long the memory. */
    size_t longest = 0;
    for (size_t chain = 0; chain < dataset->chain_count; chain++)
        longest = larger(longest, chain_length(dataset, chain));
    const size_t advised = (size_t)fmin(ceil(SHORTEST_BIN * memory), (double)longest);
    if (bin >= advised)
        return;
    if (dataset->rows / advised >= FEWEST_BINS)
        health->better_bin = larger(health->better_bin, advised);
    else if (health->short_series++ == 0)
        health->first_short = column;
}

Health health_examine(const Dataset *dataset, size_t bin)
{
    SCOPED(jackknife_free) Jackknife rows = dataset_jackknife(dataset, 1);
    OWNED size_t *columns = memory_allocate(rows.width, sizeof(size_t));
    OWNED double *series = memory_allocate(rows.count, sizeof(double));
    const size_t count = choose_columns(dataset, columns);
    const double chance = FALSE_ALARM / (double)count;
    Health health = {0};
    for (size_t i = 0; i < count; i++) {
        find_pulls(&rows, columns[i], series);
        const Estimate estimate = jackknife_estimate(&rows, columns[i]);
        if (!isfinite(series[0]) || estimate.error < ROUNDING * fabs(estimate.value))
            continue;
        health.far_rows = larger(health.far_rows, count_far_starts(dataset, series));
        if ((dataset->ensemble->is_runs && is_rare_event(series, rows.count)) ||
            !rank(series, rows.count))
            continue;
        health.drifting_rows =
            larger(health.drifting_rows, count_drifting_rows(dataset, series, chance));
        judge_bins(dataset, bin, columns[i], find_memory(dataset, series, true, chance), &health);
    }
    return health;
}

static void warn_of_short_series(const Dataset *dataset, const char *name, const Health *health)
{
    const Observable *observable = dataset->catalog.items;
    while (health->first_short >= observable->offset + observable->length)
        observable++;
    const size_t t = health->first_short - observable->offset;
    char slice[32] = "", others[48] = "";
    if (observable->is_correlator)
        snprintf(slice, sizeof slice, " at t = %zu", t);
    if (health->short_series > 1)
        snprintf(others, sizeof others, " and %zu more", health->short_series - 1);
    warning(
        "%s: errors are too small for \"%s\"%s%s: the series is too short for its autocorrelation "
        "time, and only more data will help",
        name, dataset_name(dataset, observable, t), slice, others);
}

void health_warn(const Dataset *dataset, size_t bin)
{
    const Health health = health_examine(dataset, bin);
    const Ensemble *ensemble = dataset->ensemble;
    const char *name = ensemble->name;
    const char *rows = ensemble->is_runs ? "blocks" : "rows";
    if (health.far_rows > 0)
        warning("%s: not thermalised: the first value is far from the rest; try --skip %zu", name,
                ensemble->skip + health.far_rows);
    else if (health.drifting_rows > 0)
        warning("%s: perhaps not thermalised: the first %s drift; try --skip %zu%s", name, rows,
                ensemble->skip + health.drifting_rows,
                ensemble->is_runs ? ", or run with a larger thermalize" : "");
    if (health.short_series > 0)
        warn_of_short_series(dataset, name, &health);
    if (health.better_bin > 0)
        warning("%s: errors are too small: the %s are correlated, and bins of %zu are too short "
                "to be independent; try --bin %zu",
                name, rows, bin, health.better_bin);
}
