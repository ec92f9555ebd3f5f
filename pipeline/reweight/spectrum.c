#include "pipeline/reweight/spectrum.h"

#include <stdlib.h>

#include "kernel/measure/vectors.h"
#include "pipeline/base/memory.h"
#include "pipeline/checks/data_checks.h"
#include "pipeline/data/event_counts.h"
#include "pipeline/reweight/multihistogram.h"

/* Limits on the cost: the flux bins in the multi-histogram equations (neighbouring fluxes add
 * little information), and the jackknife samples (64 fix an error bar to 9%). */
enum { MOST_BINS = 1024, MOST_SAMPLES = 64 };

typedef struct {
    Counts counts; /* must come first: member_of() casts a Counts pointer to a Member */
    const Results *results;
    size_t bins;       /* independent groups of blocks; jackknife sample i leaves out group i */
    int64_t low, high; /* the least and greatest flux that enough blocks have seen */
} Member;

static const Member *member_of(const Counts *counts)
{
    return (const Member *)counts;
}

static size_t first_block(const Member *member, size_t bin)
{
    return bin < member->bins ? (bin * member->counts.blocks + member->bins - 1) / member->bins
                              : member->counts.blocks;
}

static size_t enough_blocks(const Plan *plan)
{
    return (size_t)fmin(FEWEST_SEEING_BLOCKS, ceil(plan->blocks / 2.0));
}

static void find_firm(Member *member)
{
    const Results *results = member->results;
    Range range = RANGE_EMPTY;
    results_cover(results, BY_FLUX, &range);
    member->low = INT32_MAX;
    member->high = INT32_MIN;
    for (int64_t flux = range.first; flux < range.end; flux++) {
        size_t seeing = 0;
        for (int32_t block = 0; block < results->plan.blocks; block++)
            seeing += distribution_at(&results->distributions[block][BY_FLUX], flux) > 0;
        if (seeing >= enough_blocks(&results->plan)) {
            member->low = flux < member->low ? flux : member->low;
            member->high = flux;
        }
    }
}

static Outcome member_create(const Replica *run, int32_t stride, Member *member)
{
    TRY(counts_prepare(run->name, &run->results, BY_FLUX, stride, &member->counts));
    size_t bin = 0;
    member->results = &run->results;
    member->counts.status = data_check_run(run, &bin);
    member->bins = (size_t)fmin(MOST_SAMPLES, floor(run->results.plan.blocks / (double)bin));
    find_firm(member);
    return DONE;
}

static bool overlap(const Counts *first, const Counts *second)
{
    const Member *a = member_of(first), *b = member_of(second);
    return a->low <= b->high && b->low <= a->high && counts_overlap(first, second) > 0;
}

typedef struct {
    MultiHistogram *histogram;
    bool converged; /* the equations were solved in every jackknife sample so far */
} Solving;

/* Solves the multi-histogram equations in one jackknife sample. `offsets` gets each run's ln(total
 * count / Z). */
static void solve_sample(void *context, Sample sample, double *offsets)
{
    Solving *solving = context;
    MultiHistogram *histogram = solving->histogram;
    for (size_t run = 0; run < histogram->runs && solving->converged; run++) {
        const Member *member = member_of(histogram->members[run]);
        const size_t bin = sample.jackknife != NULL ? sample.bin : member->bins;
        multihistogram_leave_out(histogram, run, first_block(member, bin),
                                 first_block(member, bin + 1));
    }
    solving->converged = solving->converged && multihistogram_solve(histogram);
    for (size_t run = 0; run < histogram->runs; run++)
        offsets[run] = solving->converged ? histogram->offsets[run] : 0;
}

/* Adds a run's counts to the totals in `band->log_weights`, and to `band->ratios` for the jackknife
 * sample that omits them. divide_column() later turns both into what their names say. */
static void add_member(Band *band, const Member *member, size_t samples, double *seeing)
{
    const Results *results = member->results;
    for (size_t block = 0; block < (size_t)results->plan.blocks; block++) {
        const size_t sample =
            counts_block(&member->counts, block) * member->bins / member->counts.blocks;
        for (DistributionKind kind = BY_CHARGE; kind <= BY_FLUX; kind++) {
            const Distribution *one = &results->distributions[block][kind];
            const int64_t first =
                kind == BY_FLUX ? band->first_flux : band->first_charge - (int64_t)band->fluxes;
            for (int32_t i = 0; i < one->count; i++) {
                const size_t column = (size_t)(one->first + i - first);
                band->log_weights[column] += member->counts.unit * one->weights[i];
                band->ratios[column * samples + sample] += member->counts.unit * one->weights[i];
                seeing[column] += (one->weights[i] > 0) / (double)enough_blocks(&results->plan);
            }
        }
    }
}

/* The solved multi-histogram equations. They give the denominator D(x) = sum_r N_r e^(2 mu_r x) /
 * Z_r, which turns the counts at flux x into a weight at mu = 0. */
typedef struct {
    const Counts *const *members;
    size_t runs, samples;
    const double *offsets; /* [runs]: ln(total count / Z) from all the data */
    const double *factors; /* [runs][samples]: count / Z in a sample, over that from all data */
    const Status *trust;
} Solution;

static double log_term(const Solution *solution, size_t run, int64_t flux)
{
    return solution->offsets[run] + 2 * solution->members[run]->plan.model.mu * (double)flux;
}

static void divide_column(Band *band, size_t column, const Solution *solution)
{
    const size_t samples = solution->samples;
    const int64_t flux = band_flux(band, column);
    double largest = -INFINITY, sum = 0, sums[MOST_SAMPLES] = {0};
    for (size_t run = 0; run < solution->runs; run++)
        largest = fmax(largest, log_term(solution, run, flux));
    for (size_t run = 0; run < solution->runs; run++) {
        const double exponent = log_term(solution, run, flux) - largest;
        if (exponent < -40)
            continue;
        sum += exp(exponent);
        add_scaled(sums, solution->factors + run * samples, samples, exp(exponent));
        if (exp(exponent) > TAINTING_SHARE)
            band->statuses[column] = status_worse(band->statuses[column], solution->trust[run]);
    }
    const double total = band->log_weights[column];
    band->log_weights[column] = log(total / sum) - largest;
    double *ratios = band->ratios + column * samples;
    for (size_t sample = 0; sample < samples; sample++)
        ratios[sample] = total > 0 ? fmax(0, 1 - ratios[sample] / total) * sum / sums[sample] : 1;
}

static void find_edges(Band *band, const Counts *const *members, size_t runs, int32_t stride)
{
    band->low = (Edge){INT32_MAX, .mu = INFINITY};
    band->high = (Edge){INT32_MIN, .mu = -INFINITY};
    for (size_t run = 0; run < runs; run++) {
        const Member *member = member_of(members[run]);
        const double mean = member->counts.mean * stride, mu = member->counts.plan.model.mu;
        if (member->low < band->low.flux)
            band->low =
                (Edge){member->low, (int64_t)ceil((mean + (double)member->low) / 2), band->low.mu};
        if (member->high > band->high.flux)
            band->high = (Edge){member->high, (int64_t)floor((mean + (double)member->high) / 2),
                                band->high.mu};
        band->low.mu = fmin(band->low.mu, mu);
        band->high.mu = fmax(band->high.mu, mu);
    }
}

static Band band_create(const Counts *const *members, size_t runs, int32_t stride,
                        const Binning *binning)
{
    const size_t samples = binning->samples;
    Range fluxes = RANGE_EMPTY, charges = fluxes;
    for (size_t run = 0; run < runs; run++) {
        results_cover(member_of(members[run])->results, BY_FLUX, &fluxes);
        results_cover(member_of(members[run])->results, BY_CHARGE, &charges);
    }
    const size_t columns = range_length(fluxes) + range_length(charges);
    Band band = {fluxes.first,
                 charges.first,
                 members[0]->plan.model.nt,
                 range_length(fluxes),
                 range_length(charges),
                 .log_weights = memory_allocate(columns, sizeof(double)),
                 .ratios = memory_allocate(columns, samples * sizeof(double)),
                 .is_firm = memory_allocate(columns, sizeof(bool)),
                 .statuses = memory_allocate(columns, sizeof(Status))};
    find_edges(&band, members, runs, stride);

    SCOPED(multihistogram_free) MultiHistogram histogram = multihistogram_create(members, runs);
    OWNED double *offsets = memory_allocate(runs, sizeof(double));
    OWNED double *factors = memory_allocate(runs, samples * sizeof(double));
    OWNED double *seeing = memory_allocate(columns, sizeof(double));
    OWNED Status *trust = memory_allocate(runs, sizeof(Status));
    Solving solving = {&histogram, true};
    SCOPED(quantities_free)
    Quantities solved = quantities_sample(binning, runs, solve_sample, &solving);
    /* Solve once more with all the data, since the checks on the runs need that solution. */
    solve_sample(&solving, (Sample){0}, offsets);
    const bool converged = solving.converged;
    for (size_t run = 0; run < runs; run++) {
        for (size_t bin = 0; bin < samples; bin++)
            factors[run * samples + bin] = exp(quantities_row(&solved, bin)[run] - offsets[run]);
        trust[run] = converged ? multihistogram_judge(&histogram, run) : STATUS_NOT_CONVERGED;
        add_member(&band, member_of(members[run]), samples, seeing);
    }
    for (size_t column = 0; column < columns; column++) {
        band.is_firm[column] = seeing[column] > 1 - 1e-9;
        divide_column(&band, column, &(Solution){members, runs, samples, offsets, factors, trust});
    }
    return band;
}

/* The multi-histogram equations use only every stride-th flux. Returns a stride that leaves about
 * MOST_BINS bins in all, but about four or more for each run. */
static int32_t choose_stride(const Ensemble *ensemble)
{
    Range all = RANGE_EMPTY;
    double narrowest = INFINITY;
    for (const Replica *run = ensemble->replicas; run < ensemble->replicas + ensemble->count;
         run++) {
        Range own = RANGE_EMPTY;
        results_cover(&run->results, BY_FLUX, &own);
        results_cover(&run->results, BY_FLUX, &all);
        narrowest = fmin(narrowest, (double)range_length(own));
    }
    return 1 + (int32_t)fmin((double)range_length(all) / MOST_BINS, narrowest / 4);
}

static void join_members(const Member *members, size_t count, int32_t stride, Spectrum *spectrum)
{
    size_t samples = 2;
    OWNED const Counts **order = memory_allocate(count, sizeof(const Counts *));
    for (size_t run = 0; run < count; run++) {
        order[run] = &members[run].counts;
        samples = members[run].bins > samples ? members[run].bins : samples;
    }
    counts_sort(order, count);
    spectrum->binning = binning_create(samples);
    for (size_t done = 0, runs = 0; done < count; done += runs) {
        runs = counts_gather(order + done, count - done, overlap);
        spectrum->bands[spectrum->count++] =
            band_create(order + done, runs, stride, &spectrum->binning);
    }
}

Outcome spectrum_create(const Ensemble *ensemble, Spectrum *spectrum)
{
    *spectrum = (Spectrum){ensemble_plan(ensemble)->model,
                           .bands = memory_allocate(ensemble->count, sizeof(Band))};
    OWNED Member *members = memory_allocate(ensemble->count, sizeof *members);
    const int32_t stride = choose_stride(ensemble);
    Outcome outcome = DONE;
    for (size_t i = 0; i < ensemble->count && outcome == DONE; i++)
        outcome = member_create(&ensemble->replicas[i], stride, &members[i]);
    if (outcome == DONE)
        join_members(members, ensemble->count, stride, spectrum);
    for (size_t i = 0; i < ensemble->count; i++)
        counts_free(&members[i].counts);
    return outcome;
}

void spectrum_free(Spectrum *spectrum)
{
    for (Band *band = spectrum->bands; band < spectrum->bands + spectrum->count; band++) {
        free(band->log_weights);
        free(band->ratios);
        free(band->is_firm);
        free(band->statuses);
    }
    free(spectrum->bands);
    binning_free(&spectrum->binning);
}
