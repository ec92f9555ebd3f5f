/* The Potts model by its transfer matrix T between the spins of two time slices. It works in long
 * double, since weak fields and small couplings give values that are small differences. */
#pragma once

#include <complex.h>
#include <math.h>

#include "kernel/model/model.h"
#include "pipeline/base/memory.h"
#include "tests/unit/helpers/recompute-rows.h"

enum { WIDEST_SLICE = 5 };

typedef long double complex Wide;

/* The spin at one site of a slice, whose state has a ternary digit for each site. */
static Wide spin_at(size_t state, int site)
{
    for (; site > 0; site--)
        state /= 3;
    return state % 3 == 0 ? 1 : -0.5L + (state % 3 == 1 ? I : -I) * sqrtl(3) / 2;
}

/* The mean spin of a slice. */
static Wide slice_spin(const Model *m, size_t state)
{
    Wide sum = 0;
    for (int site = 0; site < model_slice_volume(m); site++)
        sum += spin_at(state, site);
    return sum / model_slice_volume(m);
}

/* The sum of Re P P* - 1 over the links within the slice a, and from there to the slice b. */
static long double slice_links(const Model *m, size_t a, size_t b)
{
    long double sum = 0;
    for (int site = 0; site < model_slice_volume(m); site++) {
        sum += spin_at(a, site) == spin_at(b, site) ? 0 : -1.5L;
        for (int axis = 0, stride = 1; axis < m->d - 1; axis++, stride *= m->ns) {
            const int next = site + stride * (site / stride % m->ns + 1 < m->ns ? 1 : 1 - m->ns);
            sum += spin_at(a, site) == spin_at(a, next) ? 0 : -1.5L;
        }
    }
    return sum;
}

/* Adds factor a b to `out`; all are n x n. */
static void add_product(Wide *out, const Wide *a, const Wide *b, size_t n, int factor)
{
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            Wide sum = 0;
            for (size_t k = 0; k < n; k++)
                sum += a[i * n + k] * b[k * n + j];
            out[i * n + j] += factor * sum;
        }
}

static long double real_trace(const Wide *matrix, size_t n)
{
    Wide sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += matrix[i * n + i];
    return creall(sum);
}

/* Prints the energy and the specific heat from Z' and Z'' in kappa. `one` holds T, T' and T''. The
 * same three of T^nt follow by repeated squaring and Leibniz's rule. */
static void strip_links(const Model *m, const Wide *one, size_t n)
{
    const size_t size = n * n;
    OWNED Wide *power = memory_allocate(3 * size, sizeof(Wide));
    for (size_t i = 0; i < 3 * size; i++)
        power[i] = one[i];
    for (int bit = ilogb(m->nt) - 1; bit >= 0; bit--)
        for (int again = 0; again <= (m->nt >> bit & 1); again++) {
            Wide *next = memory_allocate(3 * size, sizeof(Wide));
            for (size_t i = 0; i < 3; i++)
                for (size_t j = 0; i + j < 3; j++)
                    add_product(next + (i + j) * size, power + i * size,
                                (again ? one : power) + j * size, n, i == 1 && j == 1 ? 2 : 1);
            free(power);
            power = next;
        }
    const long double z = real_trace(power, n), mean = real_trace(power + size, n) / z,
                      variance = real_trace(power + 2 * size, n) / z - mean * mean;
    row("energy", "", NO_SLICE, (double)(m->d + mean / model_volume(m)));
    row("specific_heat", "", NO_SLICE, (double)(m->kappa * m->kappa * variance / model_volume(m)));
}

/* Prints the condensates and the correlators, from powers[t n^2] = T^t and the slices' spins. */
static void strip_spins(const Model *m, const Wide *powers, const Wide *spins, size_t n)
{
    const Wide *whole = powers + m->nt * n * n;
    const long double z = real_trace(whole, n), frequency = 2 * acosl(-1) / m->nt;
    long double real = 0, imaginary = 0, sum = 0, wave = 0;
    for (size_t i = 0; i < n; i++) {
        real += creall(creall(spins[i]) * whole[i * n + i]) / z;
        imaginary += creall(I * cimagl(spins[i]) * whole[i * n + i]) / z;
    }
    for (int t = 0; t < m->nt; t++) {
        const Wide *there = powers + t * n * n, *back = whole - t * n * n;
        long double radial = 0, angular = 0;
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < n; j++) {
                const long double weight = creall(there[i * n + j] * back[j * n + i]) / z;
                radial += creall(spins[i]) * creall(spins[j]) * weight;
                angular += cimagl(spins[i]) * cimagl(spins[j]) * weight;
            }
        for (int is_connected = 0; is_connected < 2; is_connected++) {
            const char *ending = is_connected ? "_connected" : "";
            radial -= is_connected * real * real;
            angular += is_connected * imaginary * imaginary;
            row("radial", ending, t, (double)radial);
            row("angular", ending, t, (double)angular);
            row("charged", ending, t, (double)(radial + angular) / 2);
        }
        sum += radial * model_slice_volume(m);
        wave += radial * model_slice_volume(m) * cosl(frequency * t);
    }
    row("condensate", "", NO_SLICE, (double)real);
    row("imaginary_condensate", "", NO_SLICE, (double)imaginary);
    row("susceptibility", "", NO_SLICE, (double)(m->source * sum));
    if (m->source > 0)
        return;
    row("chi", "", NO_SLICE, (double)(2 * sum));
    row("xi", "", NO_SLICE, (double)(sqrtl(sum / wave - 1) / (2 * sinl(frequency / 2))));
}

static bool potts_strip(const Model *m)
{
    if (model_slice_volume(m) > WIDEST_SLICE) {
        fprintf(stderr, "only Potts lattices with up to %d sites in a slice\n", WIDEST_SLICE);
        return false;
    }
    const size_t n = (size_t)lround(pow(3, model_slice_volume(m))), size = n * n;
    OWNED Wide *spins = memory_allocate(n, sizeof(Wide)),
               *one = memory_allocate(3 * size, sizeof(Wide)),
               *powers = memory_allocate((m->nt + 1) * size, sizeof(Wide));
    for (size_t a = 0; a < n; a++) {
        spins[a] = slice_spin(m, a);
        powers[a * n + a] = 1;
        const Wide field = model_slice_volume(m) * (m->source * (creall(spins[a]) - 1) +
                                                    I * m->imaginary_source * cimagl(spins[a]));
        for (size_t b = 0; b < n; b++) {
            const long double links = slice_links(m, a, b);
            one[a * n + b] = cexpl(m->kappa * links + field);
            one[size + a * n + b] = links * one[a * n + b];
            one[2 * size + a * n + b] = links * links * one[a * n + b];
        }
    }
    for (int t = 1; t <= m->nt; t++)
        add_product(powers + t * size, powers + (t - 1) * size, one, n, 1);
    strip_links(m, one, n);
    strip_spins(m, powers, spins, n);
    return true;
}
