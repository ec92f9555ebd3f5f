/* The free field in momentum space. A real component has the propagator
 * 1 / (2 - 2 kappa sum cos p), and in that of phi the time's cos p is cos(p - 2 i mu). */
#pragma once

#include <complex.h>
#include <math.h>

#include "kernel/measure/sums.h"
#include "tests/unit/helpers/recompute-rows.h"

static double complex propagator(const Model *m, double space, double p, double mu)
{
    return 1 / (2 - 2 * m->kappa * (space + ccos(p - 2 * I * mu)));
}

/* <phi(0) phi*(t)> without its background, along time at a momentum or along space. */
static double free_correlator(const Model *m, int momentum, int t, double mu)
{
    const int extent = momentum == ALONG_SPACE ? m->ns : m->nt;
    double complex sum = 0;
    for (int k = 0; k < extent; k++) {
        const double p = 2 * M_PI * k / extent;
        const double across = momentum == ALONG_SPACE ? p : 2 * M_PI * momentum / m->ns;
        sum += cexp(-I * p * t) *
               propagator(m, m->d - 2 + cos(across), momentum == ALONG_SPACE ? 0 : p, mu);
    }
    return creal(sum) / model_volume(m);
}

static void free_correlators(const Model *m, int momentum, double s1, double s3)
{
    const int extent = momentum == ALONG_SPACE ? m->ns : m->nt, is_still = momentum <= 0;
    const char *ending = sums_ending(momentum);
    for (int t = 0; t < extent; t++) {
        const double charged = free_correlator(m, momentum, t, m->mu),
                     even = (charged + free_correlator(m, momentum, -t, m->mu)) / 2,
                     real = free_correlator(m, momentum, t, 0);
        row("radial", ending, t, even + is_still * s1 * s1);
        if (m->components > 1) {
            row("charged", ending, t, charged + is_still * s1 * s1 / 2);
            row("angular", ending, t, even);
        }
        if (m->components > 2)
            row("neutral", ending, t, real + is_still * s3 * s3);
        if (m->components > 3)
            row("spectator", ending, t, real);
        if (s1 * s3 > 0 && is_still)
            row("mixed", ending, t, s1 * s3);
    }
}

static void free_field(const Plan *plan)
{
    const Model *m = &plan->model;
    const double s1 = m->source * creal(propagator(m, m->d - 1, 0, m->mu)),
                 s3 = m->neutral_source * creal(propagator(m, m->d - 1, 0, 0));
    const int volume = model_volume(m), charged = m->components > 1 ? 2 : 0;
    double r2 = s1 * s1 + s3 * s3, density = s1 * s1 * m->kappa * sinh(2 * m->mu),
           energy = s1 * s1 * (m->d - 1 + cosh(2 * m->mu)) + s3 * s3 * m->d;
    for (int mode = 0; mode < volume; mode++) {
        const double p = 2 * M_PI * (mode % m->nt) / m->nt;
        double space = 0;
        for (int axis = 0, rest = mode / m->nt; axis < m->d - 1; axis++, rest /= m->ns)
            space += cos(2 * M_PI * (rest % m->ns) / m->ns);
        const double complex phi = charged * propagator(m, space, p, m->mu),
                             others = (m->components - charged) * propagator(m, space, p, 0);
        r2 += creal(phi + others) / volume;
        energy +=
            creal(phi * (space + ccos(p - 2 * I * m->mu)) + others * (space + cos(p))) / volume;
        density += m->kappa * creal(phi * I * csin(p - 2 * I * m->mu)) / volume;
    }
    row("energy", "", NO_SLICE, energy);
    row("r2", "", NO_SLICE, r2);
    if (charged)
        row("density", "", NO_SLICE, density);
    if (s1 > 0) {
        row("condensate", "", NO_SLICE, s1);
        row("susceptibility", "", NO_SLICE, s1);
    }
    if (s3 > 0)
        row("neutral_condensate", "", NO_SLICE, s3);
    for (int momentum = plan->spatial ? ALONG_SPACE : 0; momentum <= plan->momenta; momentum++)
        free_correlators(m, momentum, s1, s3);
    if (!model_has_source(m) && m->mu == 0 && m->nt > 1) {
        const double p = 2 * M_PI / m->nt, chi = creal(propagator(m, m->d - 1, 0, 0));
        row("chi", "", NO_SLICE, m->components * chi);
        row("xi", "", NO_SLICE,
            sqrt(chi / creal(propagator(m, m->d - 1, p, 0)) - 1) / (2 * sin(p / 2)));
    }
}
