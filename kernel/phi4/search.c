/* Finds the coupling at which two neighbouring bins of a histogram have given odds: for
 * `charge = Q` the mu at which Q and Q + 1 are equally likely, and for `source = auto` the source
 * at which one pair of monomers is twice as likely as none. The coupling changes between rounds.
 *
 * The constants are judgements between speed and overshoot. They cannot bias a result, since the
 * coupling is fixed before measuring begins. tests/long/searches.bats and
 * tests/kernel/critical.bats hold the search to its aims. */
#include "kernel/phi4/tuning.h"

#include <math.h>

#include "kernel/phi4/thermalisation.h"

/* The search for mu or the source has failed if the run's ratio of the two tuned probabilities is
 * off by more than this factor. */
static const double TOLERANCE = 1.3;

/* The search tries this many couplings, each for ROUND_GROWTH times as long as the last. Early
 * rounds are short, so that a bad guess has no time to pile up charge. */
enum { ROUNDS = 160 };
static const double ROUND_GROWTH = 1.02;

/* The coupling's step grows by SPEEDING while it keeps its sign, and shrinks by SLOWING if not. */
static const double FIRST_CHANGE = 0.05, LARGEST_CHANGE = 0.25, SPEEDING = 1.2, SLOWING = 0.4;

/* The final coupling is an average over the rounds after this fraction of the search. */
static const double LATE = 0.3;

/* Above this variance of the charge or of the monomer pairs, neighbouring bins differ by at most
 * 1/8 within one deviation. Noise would swamp their ratio, so the search uses the mean. */
static const double BROAD = 64;

typedef struct {
    DistributionKind returns, visits; /* the closed histogram to tune; one with more data */
    int64_t lower;                    /* the lower of the two bins whose odds are tuned */
    int32_t fineness;                 /* bins of `visits` for each bin of `returns` */
    double odds; /* the wanted weight of the upper bin over that of the lower */
} Target;

static Target target_of(const Plan *plan)
{
    if (plan->find_source)
        return (Target){BY_PAIRS, BY_PAIRS, 0, 1, 2};
    return (Target){BY_CHARGE, BY_FLUX, plan->charge, plan->model.nt, 1};
}

Model search_model(const Search *search, const Plan *plan)
{
    Model model = plan->model;
    const double digits = pow(10, ceil(-search->value / M_LN10) + 2);
    if (plan->find_source)
        model.source = round(exp(search->value) * digits) / digits;
    else
        model.mu = search->value;
    return model;
}

static bool allows(const Plan *plan, double value)
{
    const Model model = search_model(&(Search){.value = value}, plan);
    return field_check(&model, &(Refusal){0});
}

Search search_make(const Plan *plan)
{
    if (plan->find_source)
        return (Search){.value = log(plan->model.source), .change = FIRST_CHANGE};
    const double guess = plan->model.mu;
    return (Search){.value = guess != 0 && allows(plan, guess) ? guess : start_model(plan).mu,
                    .change = FIRST_CHANGE};
}

/* The steps from `start` to `end` make one round of the search, at a fixed coupling. */
typedef struct {
    int64_t start, end;
} Round;

static Round round_at(const Plan *plan, int64_t step)
{
    const int64_t length = tuning_end(plan);
    int64_t start = 0;
    for (int32_t rounds = 1; rounds < ROUNDS; rounds++) {
        const double fraction = (pow(ROUND_GROWTH, rounds) - 1) / (pow(ROUND_GROWTH, ROUNDS) - 1);
        const int64_t end = (int64_t)(fraction * (double)length);
        if (end > step)
            return (Round){start, end};
        start = end;
    }
    return (Round){start, length};
}

int64_t search_round_end(const Plan *plan, int64_t step)
{
    return round_at(plan, step).end;
}

/* sum += factor * part */
static void add_sums(SearchSums *sum, const SearchSums *part, double factor)
{
    sum->weight += factor * part->weight;
    sum->excess += factor * part->excess;
    sum->square += factor * part->square;
    sum->returns[0] += factor * part->returns[0];
    sum->returns[1] += factor * part->returns[1];
}

static void add_returns(double returns[2], Target target, const Distribution *distributions)
{
    returns[0] += distribution_at(&distributions[target.returns], target.lower);
    returns[1] += distribution_at(&distributions[target.returns], target.lower + 1) / target.odds;
}

void search_gather(ChainTuning *own, const Plan *plan)
{
    const Target target = target_of(plan);
    const Distribution *visits = &own->histograms[target.visits];
    for (int32_t i = 0; i < visits->count; i++) {
        const double excess =
            (double)(visits->first + i) / target.fineness - (double)target.lower - 0.5;
        add_sums(&own->seen, &(SearchSums){1, excess, excess * excess, {0}}, visits->weights[i]);
    }
    add_returns(own->seen.returns, target, own->histograms);
    distributions_clear(own->histograms);
}

/* The variance of the charge or monomer pairs, but at least 1/4, that of two equal bins. */
static double variance(const SearchSums *seen)
{
    return fmax(seen->square / seen->weight - pow(seen->excess / seen->weight, 2), 0.25);
}

/* The final mu or ln(source): its mean over the late rounds, corrected by the log ratio of the two
 * tuned bins. If that is unknown or noisy, (mean - target) / variance stands in for it. */
static double estimate(const Search *search, const Plan *plan)
{
    const SearchSums *late = &search->late;
    const double odds = log(late->returns[1] / late->returns[0]);
    const double offset = isfinite(odds) && variance(late) < BROAD
                              ? odds
                              : late->excess / late->weight / variance(late);
    return search->late_value / late->weight - offset / (2 * target_of(plan).fineness);
}

/* The next mu or ln(source), a step that moves the mean charge or pair count to its target. The
 * mean lags, so the coupling waits while it is closing in; else it would swing ever wider. */
static double approach(Search *search, const Plan *plan, const SearchSums *seen)
{
    const double excess = seen->excess / seen->weight, before = search->excess;
    search->excess = excess;
    if (excess * before > 0 && fabs(excess) < fabs(before) - fmin(0.05, fabs(before) / 4))
        return search->value;
    const double least = 0.1 / (2 * target_of(plan).fineness * variance(seen));
    const double size = fabs(search->change) * (excess * search->change < 0 ? SPEEDING : SLOWING);
    search->change = copysign(fmin(fmax(least, size), LARGEST_CHANGE), -excess);
    return search->value + search->change;
}

void search_learn(Search *search, const Plan *plan, ChainTuning *each, int64_t step)
{
    /* Each chain's sums are normalised, so that chains count alike whatever their flattening. */
    SearchSums seen = {0};
    for (ChainTuning *own = each; own < each + plan->chains; own++) {
        if (own->seen.weight > 0)
            add_sums(&seen, &own->seen, 1 / own->seen.weight);
        own->seen = (SearchSums){0};
    }
    if (!(seen.weight > 0))
        return;
    const double length = (double)tuning_end(plan), to = (double)step / length;
    const double from = (double)round_at(plan, step - 1).start / length;
    if (to > LATE) {
        add_sums(&search->late, &seen, (to - from) / seen.weight);
        search->late_value += (to - from) * search->value;
    }
    double value = approach(search, plan, &seen);
    if (to == 1) {
        const double digits = pow(10, ceil(log10(target_of(plan).fineness)) + 3);
        value = round(estimate(search, plan) * digits) / digits + 0.0;
    }
    if (allows(plan, value))
        search->value = value;
}

void search_sums_serialise(SearchSums *seen, Archive *archive)
{
    archive_real(archive, &seen->weight);
    archive_real(archive, &seen->excess);
    archive_real(archive, &seen->square);
    archive_real(archive, &seen->returns[0]);
    archive_real(archive, &seen->returns[1]);
}

void search_serialise(Search *search, const Plan *plan, Archive *archive)
{
    archive_real(archive, &search->value);
    archive_real(archive, &search->change);
    archive_real(archive, &search->excess);
    archive_real(archive, &search->late_value);
    search_sums_serialise(&search->late, archive);
    archive_require(archive, allows(plan, search->value));
}

bool search_has_missed(const Results *results)
{
    double returns[2] = {0};
    for (int32_t block = 0; block < results->plan.blocks; block++)
        add_returns(returns, target_of(&results->plan), results->distributions[block]);
    const double odds = returns[1] / returns[0];
    return !(odds < TOLERANCE && odds > 1 / TOLERANCE);
}
