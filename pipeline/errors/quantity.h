/* A measured number, from the observable to the table: its value, its jackknife samples on each
 * ensemble that it depends on, a systematic error, and the gravest status of its inputs. */
#pragma once

#include <math.h>
#include <stdbool.h>

#include "pipeline/base/table.h"
#include "pipeline/errors/jackknife.h"
#include "pipeline/errors/status.h"

/* A value with its errors. Its jackknife samples belong to a Quantities struct. If it has none,
 * like a mean from the Gamma method, formulas propagate its error as a systematic one. */
typedef struct {
    double value;
    double error;       /* hypot(statistical, systematic); NAN if a sample has no value */
    double statistical; /* the jackknife error */
    double systematic;  /* an error outside the samples, such as the spread between fits */
    Status status;
    Binning binning;
    const double *samples; /* binning.samples jackknife values, `stride` apart; or NULL */
    size_t stride;
} Quantity;

/* Measured numbers with common jackknife bins, and the matrix that stores their samples. */
typedef struct {
    size_t count;
    Quantity *items;
    Binning binning;
    double *rows; /* [binning.samples + 1][count]: the samples, then the values from all the data */
} Quantities;

/* Computes `values`, which start as NAN, from the data of one jackknife sample. */
typedef void SampleFunction(void *context, Sample sample, double *values);

/* The jackknife loop: calls the function for all the data, and then for each sample in turn. The
 * results have the status ok. Without a function they are all NAN, ready for quantities_put(). */
Quantities quantities_sample(const Binning *binning, size_t count, SampleFunction *function,
                             void *context);
void quantities_free(Quantities *set);

typedef void Formula(const void *context, const double *in, double *out);

/* out = formula(in), on all the data and in every sample of every input. Each systematic error goes
 * through as an independent shift, and the results get the gravest status of the inputs. */
Quantities quantities_map(Formula *formula, const void *context, const Quantity *in,
                          size_t in_count, size_t out_count);

/* The one number sum_i factors[i] in[i]. */
Quantities quantities_sum(const Quantity *in, const double *factors, size_t count);

/* Copies one quantity, with its jackknife samples, into a new Quantities. */
Quantities quantities_copy(const Quantity *quantity);

/* Copies a quantity to item `index` of `set`, which must cover all the quantity's ensembles. */
void quantities_put(Quantities *set, size_t index, const Quantity *quantity);

/* Gives item `index` a new value and errors. Its jackknife samples are shifted and scaled to match,
 * which preserves its correlations. */
void quantities_rescale(Quantities *set, size_t index, double value, double statistical,
                        double systematic);

static inline const double *quantities_row(const Quantities *set, size_t row)
{
    return set->rows + row * set->count;
}

/* A value with an error but no jackknife samples. */
static inline Quantity quantity_plain(double value, double error, Status status)
{
    return (Quantity){value, error, error, .status = status};
}

/* A copy without the jackknife samples, valid after they are freed. Only their count is kept. */
static inline Quantity quantity_detach(Quantity quantity)
{
    quantity.binning = (Binning){.samples = quantity.binning.samples};
    quantity.samples = NULL;
    return quantity;
}

/* first - factor * second, with an error that includes their correlation, and no samples. */
Quantity quantity_difference(const Quantity *first, const Quantity *second, double factor);

/* The quantity's value in a sample. Leaving out a bin of another ensemble does not change it. */
static inline double quantity_at(const Quantity *quantity, Sample sample)
{
    for (size_t i = 0, row = sample.bin;
         quantity->samples != NULL && i < quantity->binning.ensembles; i++) {
        if (quantity->binning.jackknives[i] == sample.jackknife)
            return quantity->samples[row * quantity->stride];
        row += quantity->binning.jackknives[i]->count;
    }
    return quantity->value;
}

/* Fills in the samples' deviations from their mean, scaled so the squares sum to the variance. */
void quantity_deviations(const Quantity *quantity, double *deviations);

/* Sets the quantity's status to the graver of its own and `status`. */
static inline void quantity_mark(Quantity *quantity, Status status)
{
    quantity->status = status_worse(quantity->status, status);
}

/* The status to show. It is `undefined` or `unstable` where nothing else explains why the value or
 * the error is missing. */
Status quantity_status(const Quantity *quantity);

/* Prints two cells: the value and the error. */
void table_quantity(Table *table, const Quantity *quantity);
void table_status(Table *table, Status status);
