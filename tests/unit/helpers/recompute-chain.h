/* A chain by its transfer matrix. The integral over one site's field is a sum over the nodes of a
 * quadrature rule, so that Z is the trace of a power of a complex matrix. */
#pragma once

#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <gsl/gsl_integration.h>

#include "pipeline/base/memory.h"
#include "tests/unit/helpers/recompute-rows.h"

enum { MOST_COMPONENTS = 4, MOST_NODES = 2048, SMALL = 600, CIRCLE = 12 };

/* The field's components, and then these. */
enum { R2 = MOST_COMPONENTS, ONE, FIELDS };

typedef double complex Complex;

typedef struct {
    Model model;
    int count;
    struct Node {
        double s[FIELDS], weight;
    } nodes[MOST_NODES];
} Grid;

/* Turns each node into one for each point of a Gaussian rule: in the radius, or in the cosine of
 * the angle to one more axis. */
static void widen(Grid *grid, int points, int axis)
{
    const double lambda = grid->model.lambda, reach = sqrt(22 / lambda);
    gsl_integration_fixed_workspace *rule =
        axis > 0 ? gsl_integration_fixed_alloc(gsl_integration_fixed_gegenbauer, points, -1, 1,
                                               axis / 2.0 - 1, 0)
                 : gsl_integration_fixed_alloc(gsl_integration_fixed_legendre, points,
                                               sqrt(fmax(1 - reach, 0)), sqrt(1 + reach), 0, 0);
    for (int k = points * grid->count - 1; k >= 0; k--) {
        struct Node node = grid->nodes[k / points];
        const double x = gsl_integration_fixed_nodes(rule)[k % points];
        node.weight *= gsl_integration_fixed_weights(rule)[k % points];
        for (int i = 0; i < MOST_COMPONENTS; i++)
            node.s[i] *= axis > 0 ? sqrt(1 - x * x) : x;
        node.s[axis > 0 ? axis : R2] = axis > 0 ? x : x * x;
        if (axis == 0)
            node.weight *=
                pow(x, grid->model.components - 1) * exp(-x * x - lambda * pow(x * x - 1, 2));
        grid->nodes[k] = node;
    }
    grid->count *= points;
    gsl_integration_fixed_free(rule);
}

static void lay_nodes(Grid *grid, const Model *m)
{
    const int n = m->components, is_rigid = isinf(m->lambda);
    grid->model = *m;
    grid->count = n == 1 ? 2 : n == 2 ? 28 : 12;
    for (int k = 0; k < grid->count; k++) {
        const double angle = 2 * M_PI * k / grid->count;
        grid->nodes[k] = (struct Node){{cos(angle), sin(angle), [R2] = 1, [ONE] = 1}, 1};
    }
    for (int axis = 2; axis < n; axis++)
        widen(grid, is_rigid ? 7 : 6, axis);
    if (!is_rigid)
        widen(grid, n > 2 ? 18 : m->lambda > 5 ? 28 : 21, 0);
}

/* The hopping term between two nodes over kappa, or its derivative in 2 mu. */
static Complex hopping(const double *a, const double *b, Complex mu, int derive)
{
    const Complex even = derive ? csinh(2 * mu) : ccosh(2 * mu),
                  odd = derive ? ccosh(2 * mu) : csinh(2 * mu);
    return even * (a[0] * b[0] + a[1] * b[1]) + I * odd * (a[0] * b[1] - a[1] * b[0]) +
           (derive ? 0 : a[2] * b[2] + a[3] * b[3]);
}

static Complex *transfer(const Grid *grid, Complex kappa, Complex mu, Complex source)
{
    const Model *m = &grid->model;
    Complex *matrix = memory_allocate((size_t)grid->count * grid->count, sizeof(Complex)),
            *entry = matrix;
    for (const struct Node *a = grid->nodes; a < grid->nodes + grid->count; a++)
        for (const struct Node *b = grid->nodes; b < grid->nodes + grid->count; b++)
            *entry++ = a->weight * cexp(kappa * hopping(a->s, b->s, mu, 0) + source * a->s[0] +
                                        m->neutral_source * a->s[2]);
    return matrix;
}

/* GSL's own BLAS would take several times as long. */
static Complex *product(const Complex *a, const Complex *b, size_t n)
{
    Complex *out = memory_allocate(n * n, sizeof(Complex));
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < n; k++) {
            const double re = creal(a[i * n + k]), im = cimag(a[i * n + k]);
            const double *from = (const double *)(b + k * n);
            double *to = (double *)(out + i * n);
#pragma omp simd
            for (size_t j = 0; j < n; j++) {
                to[2 * j] += re * from[2 * j] - im * from[2 * j + 1];
                to[2 * j + 1] += re * from[2 * j + 1] + im * from[2 * j];
            }
        }
    return out;
}

static Complex partition(const Grid *grid, Complex kappa, Complex mu, Complex source)
{
    const size_t n = grid->count;
    OWNED Complex *one = transfer(grid, kappa, mu, source),
                  *power = transfer(grid, kappa, mu, source);
    for (int bit = ilogb(grid->model.nt) - 1; bit >= 0; bit--)
        for (int again = 0; again <= (grid->model.nt >> bit & 1); again++) {
            Complex *next = product(power, again ? one : power, n);
            free(power);
            power = next;
        }
    Complex trace = 0;
    for (size_t i = 0; i < n; i++)
        trace += power[i * n + i];
    return trace;
}

/* <a(0) b(t)> times Z, from powers[k] = T^k. */
static Complex pair(const Grid *grid, Complex *const *powers, int a, int b, int t)
{
    const size_t n = grid->count;
    Complex sum = 0;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            sum += grid->nodes[i].s[a] * grid->nodes[j].s[b] * powers[t][i * n + j] *
                   powers[grid->model.nt - t][j * n + i];
    return sum;
}

static void chain_links(const Grid *grid, Complex *const *powers, Complex z)
{
    const Model *m = &grid->model;
    const size_t n = grid->count;
    Complex sums[2] = {0};
    for (size_t k = 0; k < n * n; k++)
        for (int derive = 0; derive < 2; derive++)
            sums[derive] += hopping(grid->nodes[k / n].s, grid->nodes[k % n].s, m->mu, derive) *
                            powers[1][k] * powers[m->nt - 1][k % n * n + k / n] / z;
    row("energy", "", NO_SLICE, creal(sums[0]));
    row("density", "", NO_SLICE, m->kappa * creal(sums[1]));
}

static void chain_fields(const Grid *grid, Complex *const *powers, Complex z)
{
    static const struct {
        const char *name;
        int a, b;
    } channels[] = {{"neutral", 2, 2}, {"spectator", 3, 3}, {"mixed", 0, 2}, {"amplitude", R2, R2}};
    const int nt = grid->model.nt;
    const double s1 = creal(pair(grid, powers, 0, ONE, 0) / z);
    double connected = 0;
    for (int t = 0; t < nt; t++) {
        const double radial = creal(pair(grid, powers, 0, 0, t) / z),
                     angular = creal(pair(grid, powers, 1, 1, t) / z),
                     odd = cimag((pair(grid, powers, 0, 1, t) - pair(grid, powers, 1, 0, t)) / z);
        row("radial", "", t, radial);
        row("angular", "", t, angular);
        row("charged", "", t, (radial + angular + odd) / 2);
        row("radial_connected", "", t, radial - s1 * s1);
        row("charged_connected", "", t, (radial + angular + odd - s1 * s1) / 2);
        for (size_t i = 0; i < sizeof channels / sizeof *channels; i++)
            row(channels[i].name, "", t,
                creal((pair(grid, powers, channels[i].a, channels[i].b, t) +
                       pair(grid, powers, channels[i].b, channels[i].a, t)) /
                      z) /
                    2);
        connected += radial - s1 * s1;
    }
    row("condensate", "", NO_SLICE, s1);
    row("neutral_condensate", "", NO_SLICE, creal(pair(grid, powers, 2, ONE, 0) / z));
    row("r2", "", NO_SLICE, creal(pair(grid, powers, R2, ONE, 0) / z));
    row("susceptibility", "", NO_SLICE, grid->model.source * connected);
}

/* The coefficient of x^k, from a function's values around the circle |x| = 1. */
static double coefficient(const Complex values[CIRCLE], int k)
{
    Complex sum = 0;
    for (int i = 0; i < CIRCLE; i++)
        sum += values[i] * cexp(-2 * M_PI * I * i * k / CIRCLE);
    return creal(sum) / CIRCLE;
}

/* Z is a series in source^2, whose terms are the moments of the summed field. */
static void chain_binder(const Grid *grid)
{
    const Model *m = &grid->model;
    Complex z[CIRCLE];
    for (int i = 0; i < CIRCLE; i++)
        z[i] = i <= CIRCLE / 2
                   ? partition(grid, m->kappa, m->mu, cexp(M_PI * I * i / CIRCLE) / m->nt)
                   : conj(z[CIRCLE - i]);
    const double c = m->mu == 0 ? m->components : 2;
    row("binder", "", NO_SLICE,
        2 * (c + 2) / c * coefficient(z, 0) * coefficient(z, 2) / pow(coefficient(z, 1), 2));
}

/* And it is one in e^(2 mu nt), whose terms are the sectors of the charge. */
static void chain_sectors(const Grid *grid)
{
    const Model *m = &grid->model;
    Complex z[CIRCLE];
    for (int i = 0; i < CIRCLE; i++)
        z[i] = i <= CIRCLE / 2 ? partition(grid, m->kappa, m->mu + M_PI * I * i / CIRCLE / m->nt, 0)
                               : conj(z[CIRCLE - i]);
    for (int q = 0; q < 4; q++) {
        row("probability", "", q, coefficient(z, q) / creal(z[0]));
        row("threshold", "", q,
            m->mu + log(coefficient(z, q) / coefficient(z, q + 1)) / (2 * m->nt));
    }
}

static void chain(const Model *m)
{
    OWNED Grid *grid = memory_allocate(1, sizeof *grid);
    lay_nodes(grid, m);
    const size_t n = grid->count;
    OWNED Complex **powers = memory_allocate(m->nt + 1, sizeof(Complex *));
    powers[0] = memory_allocate(n * n, sizeof(Complex));
    for (size_t i = 0; i < n; i++)
        powers[0][i * n + i] = 1;
    powers[1] = transfer(grid, m->kappa, m->mu, m->source);
    for (int t = 2; t <= m->nt; t++)
        powers[t] = product(powers[t - 1], powers[1], n);
    const Complex z = pair(grid, powers, ONE, ONE, 0);
    chain_links(grid, powers, z);
    chain_fields(grid, powers, z);
    for (int t = 0; t <= m->nt; t++)
        free(powers[t]);
    /* These take many more matrices. */
    if (n > SMALL || model_has_source(m))
        return;
    const double step = 1e-3;
    row("specific_heat", "", NO_SLICE,
        -2 * log(cabs(partition(grid, m->kappa * (1 + I * step), m->mu, m->source) / z)) /
            (step * step * m->nt));
    chain_binder(grid);
    chain_sectors(grid);
}
