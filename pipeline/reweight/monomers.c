#include "pipeline/reweight/monomers.h"

#include <math.h>
#include <stdlib.h>

#include "pipeline/base/memory.h"
#include "pipeline/stats/gamma.h"

/* Each block costs a solution of the multi-histogram equations, and more add little. */
enum { MAX_BLOCKS = 128 };

static void find_range(const Results *results, MonomerRun *run)
{
    int32_t first = INT32_MAX, end = 0;
    for (int32_t block = 0; block < results->plan.blocks; block++) {
        const Distribution *histogram = &results->monomers[block];
        for (int32_t i = 0; i < histogram->count; i++) {
            const int32_t pairs = histogram->first + i;
            first = histogram->weights[i] > 0 && pairs < first ? pairs : first;
            end = histogram->weights[i] > 0 && pairs >= end ? pairs + 1 : end;
        }
    }
    run->first = first;
    run->width = end > first ? (size_t)(end - first) : 0;
}

static void gather_blocks(const Results *results, MonomerRun *run)
{
    const size_t blocks = (size_t)results->plan.blocks;
    run->blocks = blocks < MAX_BLOCKS ? blocks : MAX_BLOCKS;
    run->block_counts = memory_allocate(run->blocks * run->width, sizeof(double));
    run->counts = memory_allocate(run->width, sizeof(double));
    for (size_t block = 0; block < blocks; block++) {
        const Distribution *histogram = &results->monomers[block];
        double *merged = run->block_counts + block * run->blocks / blocks * run->width;
        for (int32_t i = 0; i < histogram->count; i++) {
            if (histogram->weights[i] > 0) {
                merged[histogram->first + i - run->first] += histogram->weights[i];
                run->counts[histogram->first + i - run->first] += histogram->weights[i];
                run->samples += histogram->weights[i];
            }
        }
    }
}

/* Sets the mean of M with its error, and returns the variance of M. */
static double measure_pairs(MonomerRun *run)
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
    /* The chains go end to end: a chain may have too few blocks for a window of its own. */
    const Gamma gamma =
        gamma_analyse(&(Deviations){1, &run->blocks, deviations}, GAMMA_DEFAULT_STAU);
    run->mean = run->first + offset;
    run->error = gamma.error;
    run->inflation = gamma.error > 0 ? 2 * gamma.tau : 1;
    return variance;
}

static void scale_counts(MonomerRun *run, double samples)
{
    const double scale = samples / run->samples;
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

Outcome monomers_prepare(const char *name, const Results *results, MonomerRun *run)
{
    *run = (MonomerRun){.name = name, .plan = results->plan};
    if (results->plan.model.source == 0)
        return bad_input("%s: a run at source = 0 has no monomers, so it has no histogram to "
                         "reweight; leave it out",
                         name);
    if (results->plan.sum_q)
        return bad_input("%s: a run with sum_q = yes does not count its monomers, so it has no "
                         "histogram to reweight; run it with sum_q = no",
                         name);
    find_range(results, run);
    if (run->width == 0)
        return bad_input("%s: the run met no closed configuration; give it more sweeps", name);
    gather_blocks(results, run);
    const double variance = measure_pairs(run);
    /* A run that saw one value of M has seen it at least once in each block. */
    scale_counts(run, run->error > 0 ? variance / pow(run->error, 2) : (double)run->blocks);
    return DONE;
}

void monomers_free(MonomerRun *run)
{
    free(run->block_counts);
    free(run->counts);
    free(run->firm_counts);
    *run = (MonomerRun){0};
}

double monomers_overlap(const MonomerRun *a, const MonomerRun *b)
{
    double shared = 0;
    for (size_t i = 0; i < a->width; i++) {
        const int64_t j = (int64_t)i + a->first - b->first;
        if (j >= 0 && j < (int64_t)b->width && a->firm_counts[i] > 0 && b->firm_counts[j] > 0)
            shared += 1 / (1 / a->firm_counts[i] + 1 / b->firm_counts[j]);
    }
    return shared;
}
