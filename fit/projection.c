#include "fit/projection.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "kernel/measure/vectors.h"
#include "pipeline/base/memory.h"

/* A vector of which less than this share is new lies along the earlier ones, but for rounding. */
static const double DEPENDENT = 1e-12;

double projection_dot(const Projection *projection, const double *first, const double *second)
{
    return dot(first, second, projection->metric->points);
}

/* Takes out the first `count` directions, and stores how much of each there was. */
static void remove_directions(const Projection *projection, size_t count, double *vector,
                              double parts[MAX_DIRECTIONS])
{
    for (size_t i = 0; i < count; i++) {
        parts[i] = projection_dot(projection, projection->directions[i], vector);
        add_scaled(vector, projection->directions[i], projection->metric->points, -parts[i]);
    }
}

/* One step of modified Gram-Schmidt. */
static void orthonormalize(Projection *projection, size_t index)
{
    double *vector = projection->directions[index], *parts = projection->triangle[index];
    const double before = sqrt(projection_dot(projection, vector, vector));
    remove_directions(projection, index, vector, parts);
    const double after = sqrt(projection_dot(projection, vector, vector));
    parts[index] = after > DEPENDENT * before ? after : 0;
    scale(vector, projection->metric->points, parts[index] > 0 ? 1 / after : 0);
}

Projection projection_create(const Ansatz *ansatz, const Metric *metric)
{
    const size_t points = metric->points;
    double *vectors = memory_allocate((2 + MAX_TERMS + MAX_DIRECTIONS) * points, sizeof(double));
    Projection projection = {.ansatz = ansatz,
                             .metric = metric,
                             .data = vectors,
                             .residual = vectors + points,
                             .linear_count = ansatz_parameters(ansatz) - ansatz_terms(ansatz)};
    for (size_t i = 0; i < MAX_TERMS; i++)
        projection.derivatives[i] = vectors + (2 + i) * points;
    for (size_t i = 0; i < MAX_DIRECTIONS; i++)
        projection.directions[i] = vectors + (2 + MAX_TERMS + i) * points;
    if (ansatz_has_constant(ansatz)) {
        for (size_t i = 0; i < points; i++)
            projection.directions[0][i] = 1;
        metric_weigh(metric, projection.directions[0]);
        orthonormalize(&projection, 0);
    }
    return projection;
}

void projection_free(Projection *projection)
{
    free(projection->data);
}

/* Makes one term of the two, each decaying from its end of the lattice and not of the window. */
static void tie_terms(Projection *projection, const double masses[MAX_TERMS],
                      double shares[MAX_TERMS])
{
    const Window *window = &projection->metric->window;
    const size_t points = projection->metric->points;
    const double falls[] = {masses[0] * (double)window->tmin,
                            masses[1] * (double)(window->extent - window->tmax)};
    double *const *terms = projection->directions + 1;
    for (size_t k = 0; k < MAX_TERMS; k++) {
        add_scaled(projection->derivatives[k], terms[k], points, -falls[k]);
        shares[k] = exp(fmin(falls[0], falls[1]) - falls[k]);
    }
    scale(terms[0], points, shares[0]);
    add_scaled(terms[0], terms[1], points, shares[1]);
}

/* Leaves the terms' bare slopes where the derivatives will be. */
static void tabulate_terms(Projection *projection, const double masses[MAX_TERMS],
                           double shares[MAX_TERMS])
{
    const Ansatz *ansatz = projection->ansatz;
    const Metric *metric = projection->metric;
    const size_t first = ansatz_has_constant(ansatz);
    for (size_t k = 0; k < ansatz_terms(ansatz); k++)
        ansatz_tabulate(ansatz, &metric->window, k, masses[k], metric->times, metric->points,
                        projection->directions[first + k], projection->derivatives[k]);
    if (ansatz->shape == SHAPE_TIED_CONST)
        tie_terms(projection, masses, shares);
    for (size_t index = first; index < projection->linear_count; index++) {
        metric_weigh(metric, projection->directions[index]);
        orthonormalize(projection, index);
    }
}

void projection_solve(Projection *projection, const double masses[MAX_TERMS])
{
    const Ansatz *ansatz = projection->ansatz;
    const Metric *metric = projection->metric;
    double linear[MAX_DIRECTIONS] = {0}, shares[MAX_TERMS] = {1, 1};
    tabulate_terms(projection, masses, shares);
    memcpy(projection->residual, projection->data, metric->points * sizeof(double));
    remove_directions(projection, projection->linear_count, projection->residual, linear);
    projection->chi2 = projection_dot(projection, projection->residual, projection->residual);

    for (size_t i = projection->linear_count; i-- > 0;) {
        const double *parts = projection->triangle[i];
        linear[i] = parts[i] > 0 ? linear[i] / parts[i] : 0;
        for (size_t j = 0; j < i; j++)
            linear[j] -= linear[i] * parts[j];
    }
    projection->parameters.constant = ansatz_has_constant(ansatz) ? linear[0] * metric->unit : 0;
    for (size_t k = 0; k < ansatz_terms(ansatz) && k < MAX_TERMS; k++) {
        projection->parameters.masses[k] = masses[k];
        projection->parameters.amplitudes[k] =
            linear[ansatz_has_constant(ansatz) + (ansatz->shape == SHAPE_TIED_CONST ? 0 : k)] *
            shares[k] * metric->unit;
    }
}

void projection_differentiate(Projection *projection, const bool is_held[MAX_TERMS])
{
    const Metric *metric = projection->metric;
    projection->gain = 0;
    for (size_t k = 0; k < ansatz_terms(projection->ansatz); k++) {
        double *derivative = projection->derivatives[k], parts[MAX_DIRECTIONS];
        const double factor = is_held[k] ? 0 : -projection->parameters.amplitudes[k] / metric->unit;
        scale(derivative, metric->points, factor);
        metric_weigh(metric, derivative);
        remove_directions(projection, projection->linear_count, derivative, parts);

        const size_t index = projection->linear_count + k;
        memcpy(projection->directions[index], derivative, metric->points * sizeof(double));
        orthonormalize(projection, index);
        const double along =
            projection_dot(projection, projection->directions[index], projection->residual);
        projection->gain += along * along;
    }
}

void projection_remove_fit(const Projection *projection, double *vector)
{
    double parts[MAX_DIRECTIONS];
    remove_directions(projection, ansatz_parameters(projection->ansatz), vector, parts);
}
