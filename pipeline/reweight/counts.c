#include "pipeline/reweight/counts.h"

#include <math.h>
#include <stdlib.h>

#include "pipeline/base/memory.h"
#include "pipeline/errors/gamma.h"

/* A run's blocks are merged into at most this many. Each costs a solution of the multi-histogram
 * equations, and 128 already fix an error bar to 6%. */
enum { MAX_BLOCKS = 128 };

static void find_range(const Results *results, DistributionKind kind, int32_t stride, Counts *run)
{
    int32_t first = INT32_MAX, end = INT32_MIN;
    for (int32_t block = 0; block < results->plan.blocks; block++) {
        const Distribution *histogram = &results->distributions[block][kind];
        for (int32_t i = 0; i < histogram->count; i++) {
            const int32_t x = (histogram->first + i) / stride;
            const bool seen = histogram->weights[i] > 0 && x * stride == histogram->first + i;
            first = seen && x < first ? x : first;
            end = seen && x >= end ? x + 1 : end;
        }
    }
    run->first = first;
    run->width = end > first ? (size_t)((int64_t)end - first) : 0;
}

static void gather_blocks(const Results *results, DistributionKind kind, int32_t stride,
                          Counts *run)
{
    const size_t blocks = (size_t)results->plan.blocks;
    run->blocks = blocks < MAX_BLOCKS ? blocks : MAX_BLOCKS;
    run->block_counts = memory_allocate(run->blocks * run->width, sizeof(double));
    run->counts = memory_allocate(run->width, sizeof(double));
    for (size_t block = 0; block < blocks; block++)
        for (size_t i = 0; i < run->width; i++) {
            const double weight = distribution_at(&results->distributions[block][kind],
                                                  (run->first + (int64_t)i) * stride);
            run->block_counts[counts_block(run, block) * run->width + i] += weight;
            run->counts[i] += weight;
            run->samples += weight;
        }
}

/* Sets the mean of the histogram's variable x, with its error, and returns the variance of x. */
static double measure_mean(Counts *run)
{
    double offset = 0, variance = 0;
    for (size_t i = 0; i < run->width; i++)
        offset += (double)i * run->counts[i] / run->samples;
    double deviations[MAX_BLOCKS] = {0};
    for (size_t block = 0; block < run->blocks; block++) {
        for (size_t i = 0; i < run->width; i++) {
            const double share = run->block_counts[block * run->width + i] / run->samples;
            deviations[block] += share * ((double)i - offset) * (double)run->blocks;
            variance += share * pow((double)i - offset, 2);
        }
    }
    /* The chains are joined into one series, since each may be too short for the Gamma method. */
    const Gamma gamma =
        gamma_method((Chains){1, (size_t[]){0, run->blocks}}, deviations, GAMMA_DEFAULT_STAU);
    run->mean = run->first + offset;
    run->error = gamma.error;
    run->binning = binning_create(run->blocks);
    run->binning.jackknives[0]->inflation = gamma.error > 0 ? 2 * gamma.tau : 1;
    return variance;
}

static void scale_counts(Counts *run, double samples)
{
    const double scale = run->unit = samples / run->samples;
    run->samples = samples;
    run->firm_counts = memory_allocate(run->width, sizeof(double));
    for (size_t i = 0; i < run->width; i++) {
        double largest = 0;
        for (size_t block = 0; block < run->blocks; block++) {
            run->block_counts[block * run->width + i] *= scale;
            largest = fmax(largest, run->block_counts[block * run->width + i]);
        }
        run->counts[i] *= scale;
        run->firm_counts[i] = run->counts[i] - largest;
    }
}

static Outcome check_run(const char *name, const Plan *plan, DistributionKind kind)
{
    if (!key_applies(&plan_keys[KEY_mu], plan))
        return bad_input("%s: action = %s has no histogram of monomers or of charges, so it has no "
                         "levels and cannot be reweighted",
                         name, plan_keys[KEY_action].choices[plan->model.action]);
    if (kind == BY_PAIRS && plan->model.source == 0)
        return bad_input("%s: a run at source = 0 has no monomers, so it has no histogram to "
                         "reweight; leave it out",
                         name);
    if (kind == BY_PAIRS && plan->sum_q)
        return bad_input("%s: a run with sum_q = yes does not count its monomers, so it has no "
                         "histogram to reweight; run it with sum_q = no",
                         name);
    if (kind == BY_FLUX && !sums_held(plan, SUM_SECTORS))
        return bad_input("%s: this run has no sums by charge, as %s", name,
                         plan->model.components == 1 ? "one real component carries none"
                         : plan->model.source > 0
                             ? "the charge is not conserved with a source"
                             : "it was begun by an earlier release; run it again");
    return DONE;
}

Outcome counts_prepare(const char *name, const Results *results, DistributionKind kind,
                       int32_t stride, Counts *run)
{
    const Model *model = &results->plan.model;
    *run = (Counts){.name = name, .plan = results->plan};
    TRY(check_run(name, &results->plan, kind));
    run->tilt = 2 * stride * (kind == BY_PAIRS ? log(model->source) : model->mu);
    find_range(results, kind, stride, run);
    if (run->width == 0)
        return bad_input("%s: the run met %s; give it more sweeps", name,
                         kind == BY_PAIRS ? "no closed configuration" : "too few worms");
    gather_blocks(results, kind, stride, run);
    const double variance = measure_mean(run);
    /* Independent samples = variance / error^2, or one per block if the run saw only one value. */
    scale_counts(run, run->error > 0 ? variance / pow(run->error, 2) : (double)run->blocks);
    return DONE;
}

void counts_free(Counts *run)
{
    free(run->block_counts);
    free(run->counts);
    free(run->firm_counts);
    binning_free(&run->binning);
    *run = (Counts){0};
}

double counts_overlap(const Counts *a, const Counts *b)
{
    double shared = 0;
    for (size_t i = 0; i < a->width; i++) {
        const int64_t j = (int64_t)i + a->first - b->first;
        if (j >= 0 && j < (int64_t)b->width && a->firm_counts[i] > 0 && b->firm_counts[j] > 0)
            shared += 1 / (1 / a->firm_counts[i] + 1 / b->firm_counts[j]);
    }
    return shared;
}

static int compare_runs(const void *first, const void *second)
{
    const Counts *a = *(const Counts *const *)first, *b = *(const Counts *const *)second;
    if (a->tilt != b->tilt)
        return a->tilt < b->tilt ? -1 : 1;
    if (a->plan.seed != b->plan.seed)
        return a->plan.seed < b->plan.seed ? -1 : 1;
    return (int)a->plan.algorithm - (int)b->plan.algorithm;
}

void counts_sort(const Counts **runs, size_t count)
{
    qsort(runs, count, sizeof(const Counts *), compare_runs);
}

size_t counts_gather(const Counts **runs, size_t count, Linked *linked)
{
    size_t members = 1;
    for (size_t member = 0; member < members; member++)
        for (size_t other = members; other < count; other++)
            if (linked(runs[member], runs[other])) {
                const Counts *joining = runs[other];
                runs[other] = runs[members];
                runs[members++] = joining;
            }
    return members;
}
