/* What a run hands out: raw sums in blocks, histograms of the monomer number, and time series. */
#pragma once

#include "kernel/measure/sums.h"

/* The summed weight of the closed configurations that have `first + i` pairs of monomers. With M
 * pairs, a configuration's weight goes as source^(2M). It is empty under `sum_q`. */
typedef struct {
    int32_t first;
    int32_t count;
    double *weights; /* from malloc, or NULL if count is 0 */
} Distribution;

/* The scalars that have a time series. */
enum { SERIES_OBSERVABLES = 4 };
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
    int64_t measurements; /* so far; the last bin may be partly filled */
    int64_t stride;       /* measurements in a bin: a power of two, which chains need not share */
    SeriesBin *bins;      /* series_capacity() of them, of which series_length() are in use */
} Series;

typedef struct {
    Plan plan;
    double *sums; /* [blocks][sums_width]: the blocks of chain 0 in order, then chain 1... */
    Distribution *monomers; /* [blocks] */
    Series *series;         /* [chains] */
} Results;

/* Empty results for the plan. Returns false, with nothing to free, if memory runs out. */
bool results_create(Results *results, const Plan *plan);
void results_free(Results *results);

/* Makes room for the blocks that plan_extend() added. Returns false if memory runs out. */
bool results_extend(Results *results, const Plan *longer);

/* The bytes that results_create() takes. */
double results_memory(const Plan *plan);

/* Returns false if memory runs out. */
bool distribution_add(Distribution *distribution, int32_t pairs, double weight);

int64_t series_capacity(const Plan *plan);
int64_t series_length(const Series *series);
void series_add(Series *series, int64_t capacity, double weight, const double values[SUM_COUNT]);
