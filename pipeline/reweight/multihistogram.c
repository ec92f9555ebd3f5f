#include "pipeline/reweight/multihistogram.h"

#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_linalg.h>

#include "pipeline/base/memory.h"
#include "pipeline/errors/check.h"

enum { MAX_ITERATIONS = 200 };

/* Newton's method stops at a step in ln Z of this size, which leaves an error of about its
 * square. */
static const double LAST_STEP = 1e-6;

/* A run's fraction of a bin's denominator is set to 0 below this, where it is lost in rounding. */
static const double NEGLIGIBLE = 1e-18;

/* The fewest independent blocks for a run; with fewer, its error bar is uncertain by over 25%. */
static const double ENOUGH_BLOCKS = 10;

static double value_of(const MultiHistogram *histogram, size_t bin)
{
    return histogram->first + (double)bin;
}

void multihistogram_leave_out(MultiHistogram *histogram, size_t run, size_t first, size_t end)
{
    const Counts *member = histogram->members[run];
    double *counts =
        histogram->counts + run * histogram->width + (member->first - histogram->first);
    for (size_t i = 0; i < member->width; i++) {
        counts[i] = member->counts[i];
        for (size_t block = first; block < end; block++)
            counts[i] = fmax(0, counts[i] - member->block_counts[block * member->width + i]);
    }
}

/* A first guess of a run's ln Z, from the one bin that it best shares with an earlier run. */
static double guess_log_z(const MultiHistogram *histogram, size_t run)
{
    double best = 0, guess = 0;
    for (size_t earlier = 0; earlier < run; earlier++) {
        const double log_ratio = histogram->members[run]->tilt - histogram->members[earlier]->tilt;
        const double lengths =
            histogram->members[run]->samples / histogram->members[earlier]->samples;
        for (size_t bin = 0; bin < histogram->width; bin++) {
            const double ours = histogram->counts[run * histogram->width + bin];
            const double theirs = histogram->counts[earlier * histogram->width + bin];
            if (fmin(ours, theirs) > best) {
                best = fmin(ours, theirs);
                guess = histogram->log_z[earlier] + value_of(histogram, bin) * log_ratio +
                        log(lengths * theirs / ours);
            }
        }
    }
    return guess;
}

MultiHistogram multihistogram_create(const Counts *const *members, size_t runs)
{
    int64_t first = INT32_MAX, end = INT32_MIN;
    for (size_t run = 0; run < runs; run++) {
        const int64_t own_end = members[run]->first + (int64_t)members[run]->width;
        first = members[run]->first < first ? members[run]->first : first;
        end = own_end > end ? own_end : end;
    }
    first -= first != 0;
    const size_t width = (size_t)(end + 1 - first);
    MultiHistogram histogram = {
        .runs = runs,
        .members = members,
        .first = (int32_t)first,
        .width = width,
        .counts = memory_allocate(runs * width, sizeof(double)),
        .totals = memory_allocate(width, sizeof(double)),
        .log_z = memory_allocate(runs, sizeof(double)),
        .offsets = memory_allocate(runs, sizeof(double)),
        .log_d = memory_allocate(width, sizeof(double)),
        .shares = memory_allocate(runs * width, sizeof(double)),
    };
    for (size_t run = 0; run < runs; run++) {
        multihistogram_leave_out(&histogram, run, 0, 0);
        histogram.log_z[run] = guess_log_z(&histogram, run);
    }
    return histogram;
}

void multihistogram_free(MultiHistogram *histogram)
{
    free(histogram->counts);
    free(histogram->totals);
    free(histogram->log_z);
    free(histogram->offsets);
    free(histogram->log_d);
    free(histogram->shares);
    *histogram = (MultiHistogram){0};
}

/* Turns the logarithms of the runs' terms in one bin's denominator D into fractions of D; returns
 * ln D. */
static double normalise_shares(double *shares, size_t runs, size_t stride)
{
    double largest = -INFINITY, sum = 0;
    for (size_t run = 0; run < runs; run++)
        largest = fmax(largest, shares[run * stride]);
    for (size_t run = 0; run < runs; run++) {
        const double exponent = shares[run * stride] - largest;
        shares[run * stride] = exponent > log(NEGLIGIBLE) ? exp(exponent) : 0;
        sum += shares[run * stride];
    }
    for (size_t run = 0; run < runs; run++)
        shares[run * stride] /= sum;
    return largest + log(sum);
}

/* Recomputes each bin's total count, its denominator, and each run's fraction of the
 * denominator. */
static void update_denominators(MultiHistogram *histogram)
{
    const size_t width = histogram->width;
    for (size_t bin = 0; bin < width; bin++)
        histogram->totals[bin] = 0;
    for (size_t run = 0; run < histogram->runs; run++) {
        double samples = 0;
        for (size_t bin = 0; bin < width; bin++) {
            samples += histogram->counts[run * width + bin];
            histogram->totals[bin] += histogram->counts[run * width + bin];
        }
        const double offset = histogram->offsets[run] = log(samples) - histogram->log_z[run];
        const double tilt = histogram->members[run]->tilt;
        for (size_t bin = 0; bin < width; bin++)
            histogram->shares[run * width + bin] = offset + tilt * value_of(histogram, bin);
    }
    for (size_t bin = 0; bin < width; bin++)
        histogram->log_d[bin] = normalise_shares(histogram->shares + bin, histogram->runs, width);
}

/* Sets up Newton's step. `shortfall` is each run's predicted total count less its actual one, which
 * is zero at the solution, and `matrix` is minus its derivatives by ln Z. Summing over pairs of
 * runs keeps a long run's own counts from cancelling against themselves. */
static void linearise(const MultiHistogram *histogram, double *shortfall, double *matrix)
{
    const size_t runs = histogram->runs, width = histogram->width;
    const double *counts = histogram->counts, *shares = histogram->shares;
    for (size_t a = 0; a < runs; a++) {
        size_t first = 0, end = width;
        while (first < end && counts[a * width + first] + shares[a * width + first] == 0)
            first++;
        while (first < end && counts[a * width + end - 1] + shares[a * width + end - 1] == 0)
            end--;
        for (size_t b = 0; b < a; b++) {
            double flow = 0, overlap = 0;
            for (size_t bin = first, i = a * width + bin, j = b * width + bin; bin < end;
                 bin++, i++, j++) {
                flow += counts[j] * shares[i] - counts[i] * shares[j];
                overlap += histogram->totals[bin] * shares[i] * shares[j];
            }
            shortfall[a] += flow;
            shortfall[b] -= flow;
            matrix[a * runs + a] += overlap;
            matrix[b * runs + b] += overlap;
            matrix[a * runs + b] = matrix[b * runs + a] = -overlap;
        }
    }
}

/* One step of Newton's method, with the first run's Z held fixed. Returns its length before
 * damping, or NAN. Plain iteration would need thousands of steps where the overlap is small. */
static double newton_step(MultiHistogram *histogram)
{
    const size_t runs = histogram->runs;
    OWNED double *step = memory_allocate(runs, sizeof *step);
    OWNED double *matrix = memory_allocate(runs * runs, sizeof *matrix);
    linearise(histogram, step, matrix);
    gsl_matrix_view others =
        gsl_matrix_view_array_with_tda(matrix + runs + 1, runs - 1, runs - 1, runs);
    gsl_vector_view unknowns = gsl_vector_view_array(step + 1, runs - 1);
    double length = NAN;
    if (gsl_linalg_cholesky_decomp1(&others.matrix) == GSL_SUCCESS &&
        gsl_linalg_cholesky_svx(&others.matrix, &unknowns.vector) == GSL_SUCCESS)
        length =
            fmax(gsl_vector_max(&unknowns.vector), 0) - fmin(gsl_vector_min(&unknowns.vector), 0);
    /* Damp the Newton step by ln(1 + length) / length. The derivatives change by at most
     * exp(length) along it, so the damped step always goes downhill. */
    for (size_t run = 1; run < runs && length > 0; run++)
        histogram->log_z[run] += step[run] * log1p(length) / length;
    return length;
}

bool multihistogram_solve(MultiHistogram *histogram)
{
    update_denominators(histogram);
    double length = histogram->runs > 1 ? INFINITY : 0;
    for (int i = 0; i < MAX_ITERATIONS && length > LAST_STEP; i++) {
        length = newton_step(histogram);
        update_denominators(histogram);
    }
    return length <= LAST_STEP;
}

static double log_count_weight(const MultiHistogram *histogram, const Reweighted *at, size_t bin)
{
    return value_of(histogram, bin) * at->tilt - histogram->log_d[bin] - at->log_z;
}

double multihistogram_count_weight(const MultiHistogram *histogram, const Reweighted *at,
                                   size_t bin)
{
    return exp(log_count_weight(histogram, at, bin));
}

Reweighted multihistogram_at(const MultiHistogram *histogram, double tilt)
{
    Reweighted at = {.tilt = tilt};
    double largest = -INFINITY;
    for (size_t bin = 0; bin < histogram->width; bin++)
        if (histogram->totals[bin] > 0)
            largest = fmax(largest, log_count_weight(histogram, &at, bin));
    at.log_z = largest;

    double sum = 0, first_moment = 0, second_moment = 0;
    for (size_t bin = 0; bin < histogram->width; bin++) {
        if (histogram->totals[bin] > 0) {
            const double weight =
                histogram->totals[bin] * multihistogram_count_weight(histogram, &at, bin);
            sum += weight;
            first_moment += weight * (double)bin;
            second_moment += weight * (double)bin * (double)bin;
        }
    }
    at.log_z += log(sum);
    at.mean = histogram->first + first_moment / sum;
    at.variance = second_moment / sum - pow(first_moment / sum, 2);
    return at;
}

/* What the checks on one run need: the run, and the solved equations of all runs. */
typedef struct {
    const MultiHistogram *histogram;
    const Counts *run;
    double independent_blocks;
} MemberCase;

static Finding has_few_blocks(CheckInput in)
{
    const MemberCase *data = in.subject;
    if (data->independent_blocks >= ENOUGH_BLOCKS)
        return (Finding){0};
    return (Finding){true,
                     .fault = memory_printf("the run has only about %.0f independent blocks, so "
                                            "errors near its %s may be too small",
                                            data->independent_blocks,
                                            data->run->plan.model.source > 0 ? "source" : "mu")};
}

/* Finds a run whose mean disagrees with that of all runs together. A run with few events underrates
 * its own error, so the error is taken as at least sqrt(variance / samples). */
static Finding disagrees(CheckInput in)
{
    const MemberCase *data = in.subject;
    const Counts *own = data->run;
    const Reweighted all = multihistogram_at(data->histogram, own->tilt);
    const double deviation =
        fabs(own->mean - all.mean) / fmax(own->error, sqrt(all.variance / own->samples));
    if (data->independent_blocks < ENOUGH_BLOCKS ||
        !(2 * gsl_cdf_tdist_Q(deviation, data->independent_blocks - 1) < in.false_alarm))
        return (Finding){0};
    return (Finding){
        true, .fault = memory_printf("its mean %s is %.1f errors from what the runs give together",
                                     own->plan.model.source > 0 ? "monomer number" : "charge",
                                     deviation)};
}

static const Check member_checks[] = {
    {STATUS_RUNS_DISAGREE, disagrees, 1e-6, .advice = "one of them may not be thermalised"},
    {STATUS_TOO_SHORT, has_few_blocks, .advice = "give it more sweeps or blocks"},
};

Status multihistogram_judge(const MultiHistogram *histogram, size_t run)
{
    const Counts *own = histogram->members[run];
    const MemberCase data = {histogram, own,
                             (double)own->blocks / own->binning.jackknives[0]->inflation};
    return own->status != STATUS_OK ? own->status
                                    : checks_run_and_warn((Checklist)CHECKLIST(member_checks),
                                                          (Subject){.data = &data}, own->name);
}
