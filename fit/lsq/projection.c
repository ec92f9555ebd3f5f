#include "fit/lsq/projection.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "kernel/measure/vectors.h"
#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"

/* Projects the first `count` basis vectors out of `vector`, and stores its components in
 * `parts`. */
WIDE_LOOPS static void remove_directions(const Projection *projection, size_t count, double *vector,
                                         double parts[MAX_DIRECTIONS])
{
    const size_t points = projection->weights->points;
    for (size_t i = 0; i < count; i++) {
        parts[i] = dot(projection->directions[i], vector, points);
        add_scaled(vector, projection->directions[i], points, -parts[i]);
    }
}

/* Applies the fit's weights to basis vector `index`, and orthonormalises it against the earlier
 * ones (modified Gram-Schmidt). */
WIDE_LOOPS static void add_direction(Projection *projection, size_t index)
{
    const size_t points = projection->weights->points;
    double *vector = projection->directions[index], *parts = projection->triangle[index];
    fit_weights_apply(projection->weights, vector);
    remove_directions(projection, index, vector, parts);
    const double own = dot(vector, vector, points);
    parts[index] = own > ROUNDING * ROUNDING * dot(parts, parts, index) ? sqrt(own) : 0;
    scale(vector, points, parts[index] > 0 ? 1 / parts[index] : 0);
}

Projection projection_create(const Ansatz *ansatz, const FitWeights *weights)
{
    const size_t slices = weights->window.tmax - weights->window.tmin + 1;
    double *vectors = memory_allocate((2 + MAX_DIRECTIONS) * slices, sizeof(double));
    Projection projection = {.ansatz = ansatz,
                             .weights = weights,
                             .data = vectors,
                             .residual = vectors + slices,
                             .linear_count = ansatz_parameters(ansatz) - ansatz_terms(ansatz)};
    for (size_t i = 0; i < MAX_DIRECTIONS; i++)
        projection.directions[i] = vectors + (2 + i) * slices;
    if (shape_has_constant(ansatz->shape)) {
        for (size_t i = 0; i < slices; i++)
            projection.directions[0][i] = 1;
        add_direction(&projection, 0);
    }
    return projection;
}

void projection_free(Projection *projection)
{
    free(projection->data);
}

/* For the model tied+const, merges the forward and backward terms into one with one amplitude.
 * `shares` receives the factors that move each term's origin from the fit range's edge to the
 * lattice's. */
static void tie_terms(const Window *window, const double rates[MAX_TERMS],
                      double *const terms[MAX_TERMS], double *const slopes[MAX_TERMS],
                      double shares[MAX_TERMS])
{
    const size_t slices = window->tmax - window->tmin + 1;
    const double margins[] = {(double)window->tmin, (double)(window->extent - window->tmax)};
    const double least = fmin(rates[0] * margins[0], rates[1] * margins[1]);
    for (size_t k = 0; k < MAX_TERMS; k++) {
        add_scaled(slopes[k], terms[k], slices, -margins[k]);
        shares[k] = exp(least - rates[k] * margins[k]);
    }
    scale(terms[0], slices, shares[0]);
    add_scaled(terms[0], terms[1], slices, shares[1]);
}

/* Besides the linear fit, stores each term's derivative by its mass in `directions`, for
 * projection_differentiate(). */
WIDE_LOOPS void projection_solve(Projection *projection, const double rates[MAX_TERMS])
{
    const Ansatz *ansatz = projection->ansatz;
    const FitWeights *weights = projection->weights;
    const bool is_tied = ansatz->shape == SHAPE_TIED_CONST;
    const size_t first = shape_has_constant(ansatz->shape), count = projection->linear_count;
    double *const terms[] = {projection->directions[first],
                             is_tied ? projection->residual : projection->directions[first + 1]};
    double linear[MAX_DIRECTIONS] = {0}, shares[MAX_TERMS] = {1, 1};
    ansatz_tabulate(ansatz, &weights->window, rates, terms, projection->directions + count);
    if (is_tied)
        tie_terms(&weights->window, rates, terms, projection->directions + count, shares);
    for (size_t index = first; index < count; index++)
        add_direction(projection, index);
    memcpy(projection->residual, projection->data, weights->points * sizeof(double));
    remove_directions(projection, count, projection->residual, linear);
    projection->chi2 = dot(projection->residual, projection->residual, weights->points);

    for (size_t i = count; i-- > 0;) {
        const double *parts = projection->triangle[i];
        linear[i] = parts[i] > 0 ? linear[i] / parts[i] : 0;
        for (size_t j = 0; j < i; j++)
            linear[j] -= linear[i] * parts[j];
    }
    projection->parameters.constant = first > 0 ? linear[0] * weights->unit : 0;
    for (size_t k = 0; k < ansatz_terms(ansatz); k++) {
        projection->parameters.rates[k] = rates[k];
        projection->parameters.amplitudes[k] =
            linear[first + (is_tied ? 0 : k)] * shares[k] * weights->unit;
    }
}

WIDE_LOOPS void projection_differentiate(Projection *projection, const bool is_held[MAX_TERMS])
{
    const FitWeights *weights = projection->weights;
    Parameters weighed = projection->parameters;
    for (size_t k = 0; k < MAX_TERMS; k++) {
        weighed.amplitudes[k] /= weights->unit;
        weighed.rates[k] = is_held[k] ? 0 : weighed.rates[k];
    }
    ansatz_differentiate(projection->ansatz, &weighed,
                         projection->directions + projection->linear_count,
                         weights->window.tmax - weights->window.tmin + 1);
    projection->gain = 0;
    for (size_t k = 0; k < ansatz_terms(projection->ansatz); k++) {
        const size_t index = projection->linear_count + k;
        add_direction(projection, index);
        projection->along[k] =
            dot(projection->directions[index], projection->residual, weights->points);
        projection->gain += projection->along[k] * projection->along[k];
    }
}

void projection_remove_fit(const Projection *projection, double *vector)
{
    double parts[MAX_DIRECTIONS];
    remove_directions(projection, ansatz_parameters(projection->ansatz), vector, parts);
}
