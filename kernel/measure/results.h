/* What a run hands out: raw sums and histograms in blocks, and time series. */
#pragma once

#include "kernel/measure/sums.h"

/* A histogram of a whole number, such as the charge: weights[i] belongs to the value first + i. */
typedef struct {
    int32_t first;
    int32_t count;
    double *weights; /* the bins' weights, from malloc; NULL if `count` is 0 */
} Distribution;

/* The histograms that reweighting needs: a configuration's weight goes as source^(2 pairs) and as
 * e^(2 mu flux), where the flux is the net number of lines forwards in time. */
typedef enum {
    BY_PAIRS,  /* closed configurations by their monomer pairs; empty under `sum_q` */
    BY_CHARGE, /* closed configurations by their charge, flux / nt; adds up to SUM_CLOSED */
    BY_FLUX,   /* open configurations by their flux; modulo nt, adds up to SUM_CHARGED */
    DISTRIBUTIONS
} DistributionKind;

/* The measurements that have a time series. The series of one that a run lacks means nothing. */
#define ONE_IF_SERIES(id, name, rank, ...) +((rank) == SERIES) /* NOLINT(*-macro-parentheses) */
enum { SERIES_OBSERVABLES = 0 MEASUREMENTS(ONE_IF_SERIES) };
extern const Sum series_sums[SERIES_OBSERVABLES];

/* Sums of w, w x and w x^2 over consecutive measurements x, which come with weights w. */
typedef struct {
    double weight;
    double sum[SERIES_OBSERVABLES];
    double square[SERIES_OBSERVABLES];
} SeriesBin;

/* One chain's measurements of closed configurations, in order. The series covers the whole run in
 * bounded space: when it is full, neighbouring bins merge and `stride` doubles. */
typedef struct {
    int64_t measurements; /* number of measurements so far; the last bin may be partly filled */
    int64_t stride;       /* measurements in a bin: a power of two, which chains need not share */
    SeriesBin *bins;      /* room for series_capacity() bins, with series_length() in use */
} Series;

typedef struct {
    Plan plan;
    double *sums; /* [blocks][sums_width]: the blocks of chain 0 in order, then chain 1... */
    Distribution (*distributions)[DISTRIBUTIONS];
    Series *series; /* one time series for each chain */
    Model model;    /* the couplings as measured, after any search for mu or the source */
} Results;

/* Makes a run's empty results. Returns false, with nothing to free, if memory runs out. */
bool results_create(Results *results, const Plan *plan);
void results_free(Results *results);

/* Makes room for the blocks that plan_extend() added. Returns false if memory runs out. */
bool results_extend(Results *results, const Plan *longer);

/* An estimate of the bytes of one block of results. */
double results_block_bytes(const Plan *plan);
double results_memory(const Plan *plan);

/* Adds factor * weights[i] to the bin first + i, for i < count. False if memory runs out. */
bool distribution_add(Distribution *distribution, int32_t first, const double *weights,
                      int32_t count, double factor);

void distributions_clear(Distribution distributions[DISTRIBUTIONS]);

/* The weight in a bin of a histogram, or 0 outside its range. */
double distribution_at(const Distribution *distribution, int64_t bin);

typedef struct {
    int64_t first, end;
} Range;

#define RANGE_EMPTY ((Range){INT32_MAX, INT32_MIN})

static inline size_t range_length(Range range)
{
    return range.end > range.first ? (size_t)(range.end - range.first) : 0;
}

/* Widens `range` to hold every block's histogram of this kind. */
void results_cover(const Results *results, DistributionKind kind, Range *range);

int64_t series_capacity(const Plan *plan);
int64_t series_length(const Series *series);
void series_add(Series *series, int64_t capacity, double weight, const double values[SUM_COUNT]);
