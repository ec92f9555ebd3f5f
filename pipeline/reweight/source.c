#include "pipeline/reweight/source.h"

#include <stdlib.h>

#include "pipeline/base/memory.h"
#include "pipeline/errors/sample_checks.h"
#include "pipeline/reweight/multihistogram.h"

/* The fewest independent samples that two runs must share to be joined, and that must lie outside
 * the commonest monomer number. A judgement: 20 samples fix a ratio of weights to about 20%. */
static const double ENOUGH_SAMPLES = 20;

/* In extrapolating, a histogram's outermost this many samples stand in for its unseen tail. */
static const double EDGE_SAMPLES = 10;
/* A bin that came out empty has a Poisson mean below this, at 95% confidence. */
static const double MISSED_SAMPLES = 3;
/* The largest fraction of a result that may rest on the histogram's tail. This and EDGE_SAMPLES are
 * judgements, held by the test of the edge of the overlap in reweight.bats. */
static const double MAX_EDGE_SHARE = 0.05;

/* The condensate's slope is taken over ln(source) +- w, where w grows linearly from 0 at
 * FEW_MONOMERS (the plain susceptibility is precise there) to WIDEST_SLOPE at MANY_MONOMERS. For a
 * condensate that goes as 1 / source, the slope is then too large by w^2 / 6 = 5% at most. */
static const double FEW_MONOMERS = 3, MANY_MONOMERS = 12, WIDEST_SLOPE = 0.55;

typedef struct {
    MultiHistogram histogram;
    double lowest; /* the weakest source among the group's runs */
    double highest;
    double *firm_totals; /* each bin's count over all runs, less each run's largest block */
    Status *trust;       /* the status of each run */
} Group;

static bool overlap(const Counts *a, const Counts *b)
{
    return counts_overlap(a, b) >= ENOUGH_SAMPLES;
}

static Reweighted at_source(const MultiHistogram *histogram, double source)
{
    return multihistogram_at(histogram, 2 * log(source));
}

static Group group_create(const Counts *const *members, size_t count)
{
    Group group = {.histogram = multihistogram_create(members, count), .lowest = INFINITY};
    group.firm_totals = memory_allocate(group.histogram.width, sizeof *group.firm_totals);
    group.trust = memory_allocate(count, sizeof *group.trust);
    for (size_t run = 0; run < count; run++) {
        const Counts *member = members[run];
        group.lowest = fmin(group.lowest, member->plan.model.source);
        group.highest = fmax(group.highest, member->plan.model.source);
        double *firm = group.firm_totals + (member->first - group.histogram.first);
        for (size_t i = 0; i < member->width; i++)
            firm[i] += member->firm_counts[i];
    }
    return group;
}

static void group_free(Group *group)
{
    multihistogram_free(&group->histogram);
    free(group->firm_totals);
    free(group->trust);
}

/* How much one count in `bin` matters to a reweighted result: the mean of its fractions of Z and of
 * the variance of the number of monomer pairs. */
static double influence(const MultiHistogram *histogram, const Reweighted *at, size_t bin)
{
    const double distance = histogram->first + (double)bin - at->mean;
    return multihistogram_count_weight(histogram, at, bin) *
           (1 + distance * distance / at->variance) / 2;
}

/* The share of a result that rests on the outermost samples at one end of the histogram, or on the
 * samples that the histogram may have missed there by chance, whichever is larger. */
static double edge_share(const Group *group, const Reweighted *at, bool upper)
{
    const MultiHistogram *histogram = &group->histogram;
    double samples = 0, seen = 0, missed = 0;
    for (size_t i = 0; i < histogram->width; i++) {
        const size_t bin = upper ? histogram->width - 1 - i : i;
        samples += group->firm_totals[bin];
        if (samples >= EDGE_SAMPLES)
            break;
        if (histogram->totals[bin] > 0)
            seen += histogram->totals[bin] * influence(histogram, at, bin);
        missed = MISSED_SAMPLES * influence(histogram, at, bin);
    }
    return seen > missed ? seen : missed;
}

static bool saw_enough_change(const Group *group)
{
    double all = 0, commonest = 0;
    for (size_t bin = 0; bin < group->histogram.width; bin++) {
        all += group->firm_totals[bin];
        commonest = fmax(commonest, group->firm_totals[bin]);
    }
    return all - commonest >= ENOUGH_SAMPLES;
}

static double run_share(const MultiHistogram *histogram, const Reweighted *at, size_t run)
{
    double share = 0;
    for (size_t bin = 0; bin < histogram->width; bin++)
        if (histogram->totals[bin] > 0)
            share += histogram->totals[bin] * influence(histogram, at, bin) *
                     histogram->shares[run * histogram->width + bin];
    return share;
}

/* The distribution of monomer pairs at one source, from one group of overlapping runs. */
typedef struct {
    const Group *group;
    double source;
    Reweighted at;
} SourceCase;

static bool is_inside(const Group *group, double source)
{
    return source >= group->lowest && source <= group->highest;
}

/* Finds a source too far outside the range of the runs' sources to be reweighted to. Inside that
 * range the reweighting factors are bounded, so every source passes. */
static Finding is_out_of_reach(CheckInput in)
{
    const SourceCase *data = in.subject;
    const Group *group = data->group;
    return (Finding){.is_found = !is_inside(group, data->source) &&
                                 !(saw_enough_change(group) && data->at.variance > 0 &&
                                   edge_share(group, &data->at, data->source > group->highest) <=
                                       MAX_EDGE_SHARE)};
}

static Finding hardly_changes(CheckInput in)
{
    return (Finding){.is_found = !saw_enough_change(((const SourceCase *)in.subject)->group)};
}

static const Check source_checks[] = {{.status = STATUS_NO_OVERLAP, is_out_of_reach},
                                      {.status = STATUS_TOO_FEW_MONOMERS, hardly_changes}};

/* The status of the result at one source, which includes that of any run with over TAINTING_SHARE
 * of its weight. */
static Status judge_point(const Group *group, double source)
{
    const SourceCase data = {group, source, at_source(&group->histogram, source)};
    Subject subject = {.data = &data};
    for (size_t run = 0; run < group->histogram.runs; run++)
        if (group->trust[run] != STATUS_OK &&
            run_share(&group->histogram, &data.at, run) > TAINTING_SHARE)
            subject.status = status_worse(subject.status, group->trust[run]);
    return checks_run((Checklist)CHECKLIST(source_checks), subject, NULL);
}

/* The sources to reweight to, and the state of that work for one group of overlapping runs. */
typedef struct {
    MultiHistogram *histogram;
    const double *sources;
    size_t count;
    Status *statuses;
    size_t *reaches; /* each slope's half-width in grid points; 0 takes the susceptibility */
    bool converged;  /* the multi-histogram equations converged in every sample so far */
} Points;

static size_t slope_reach(const Points *points, double monomers)
{
    const double step = points->count > 1 ? fabs(log(points->sources[1] / points->sources[0])) : 0;
    const double opening = fmin(1, (monomers - FEW_MONOMERS) / (MANY_MONOMERS - FEW_MONOMERS));
    return step > 0 ? (size_t)fmin((double)points->count, fmax(0, opening * WIDEST_SLOPE / step))
                    : 0;
}

/* Computes at each source s the condensate <n> / (s V), the susceptibility (var(n) - <n>) / (s V),
 * and the condensate's slope in ln s, for n monomers in the volume V. `is_whole` marks the call on
 * all the data, which fixes the slopes' intervals. A slope needs the status ok at both ends. */
static void evaluate(const Points *points, bool is_whole, double (*values)[REWEIGHT_QUANTITIES])
{
    const double *sources = points->sources;
    const double volume = model_volume(&points->histogram->members[0]->plan.model);
    for (size_t i = 0; i < points->count; i++) {
        if (status_severity(points->statuses[i]) == SEVERITY_NO_NUMBER)
            continue;
        const Reweighted at = at_source(points->histogram, sources[i]);
        values[i][REWEIGHT_CONDENSATE] = 2 * at.mean / (sources[i] * volume);
        values[i][REWEIGHT_SUSCEPTIBILITY] =
            (4 * at.variance - 2 * at.mean) / (sources[i] * volume);
        if (is_whole)
            points->reaches[i] =
                slope_reach(points, sources[i] * values[i][REWEIGHT_CONDENSATE] * volume);
    }
    for (size_t i = 0; i < points->count; i++) {
        const size_t reach = points->reaches[i], low = i - reach, high = i + reach;
        if (reach == 0)
            values[i][REWEIGHT_SLOPE] = values[i][REWEIGHT_SUSCEPTIBILITY];
        else if (reach <= i && high < points->count && points->statuses[low] == STATUS_OK &&
                 points->statuses[high] == STATUS_OK)
            values[i][REWEIGHT_SLOPE] =
                (values[high][REWEIGHT_CONDENSATE] - values[low][REWEIGHT_CONDENSATE]) /
                log(sources[high] / sources[low]);
    }
}

/* Computes the results in one jackknife sample, which leaves out one block of one run. */
static void reweight_sample(void *context, Sample sample, double *values)
{
    Points *points = context;
    if (sample.jackknife != NULL && points->converged) {
        multihistogram_leave_out(points->histogram, sample.ensemble, sample.bin, sample.bin + 1);
        points->converged = multihistogram_solve(points->histogram);
    }
    if (points->converged)
        evaluate(points, sample.jackknife == NULL, (void *)values);
    if (sample.jackknife != NULL && sample.bin + 1 == sample.jackknife->count)
        multihistogram_leave_out(points->histogram, sample.ensemble, 0, 0);
}

/* The condensate, susceptibility and slope at each source, from one group of overlapping runs. */
static Quantities reweight_group(Group *group, const double *sources, size_t count)
{
    MultiHistogram *histogram = &group->histogram;
    OWNED Status *statuses = memory_allocate(count, sizeof *statuses);
    OWNED size_t *reaches = memory_allocate(count, sizeof *reaches);
    Points points = {histogram, sources, count, statuses, reaches, multihistogram_solve(histogram)};
    for (size_t run = 0; run < histogram->runs && points.converged; run++)
        group->trust[run] = multihistogram_judge(histogram, run);
    bool covers_any = false;
    for (size_t i = 0; i < count && points.converged; i++) {
        statuses[i] = judge_point(group, sources[i]);
        covers_any |= status_severity(statuses[i]) != SEVERITY_NO_NUMBER;
    }
    SCOPED(binning_free) Binning binning = {0};
    for (size_t run = 0; run < histogram->runs && covers_any; run++)
        binning_join(&binning, &histogram->members[run]->binning);
    Quantities values =
        quantities_sample(&binning, count * REWEIGHT_QUANTITIES, reweight_sample, &points);
    for (size_t i = 0; i < values.count; i++) {
        const size_t point = i / REWEIGHT_QUANTITIES;
        const Status unsolved =
            is_inside(group, sources[point]) ? STATUS_NOT_CONVERGED : STATUS_NO_OVERLAP;
        values.items[i].status = statuses[point];
        if (!points.converged)
            values.items[i] = quantity_plain(NAN, NAN, unsolved);
        if (i % REWEIGHT_QUANTITIES == REWEIGHT_CONDENSATE)
            quantity_check(&values.items[i], 0, NULL, NULL, NULL);
        statuses[point] = values.items[i].status;
    }
    return values;
}

static bool is_better(const Quantity *offer, const Quantity *best)
{
    return offer->status != best->status ? status_worse(offer->status, best->status) == best->status
                                         : offer->error < best->error;
}

Quantities reweight(const Counts *runs, size_t run_count, const double *sources, size_t count)
{
    SCOPED(binning_free) Binning binning = {0};
    OWNED const Counts **order = memory_allocate(run_count, sizeof(const Counts *));
    for (size_t run = 0; run < run_count; run++) {
        order[run] = &runs[run];
        binning_join(&binning, &runs[run].binning);
    }
    counts_sort(order, run_count);
    Quantities best = quantities_sample(&binning, count * REWEIGHT_QUANTITIES, NULL, NULL);
    for (size_t i = 0; i < best.count; i++)
        best.items[i].status = STATUS_NO_OVERLAP;
    for (size_t done = 0, members = 0; done < run_count; done += members) {
        members = counts_gather(order + done, run_count - done, overlap);
        SCOPED(group_free) Group group = group_create(order + done, members);
        SCOPED(quantities_free) Quantities offers = reweight_group(&group, sources, count);
        for (size_t i = 0; i < best.count; i += REWEIGHT_QUANTITIES)
            if (is_better(&offers.items[i], &best.items[i]))
                for (size_t k = i; k < i + REWEIGHT_QUANTITIES; k++)
                    quantities_put(&best, k, &offers.items[k]);
    }
    return best;
}
