/* Synthetic ensembles with known answers, as if read from text tables. */
#pragma once

#include <string.h>

#include <gsl/gsl_errno.h>
#include <gsl/gsl_randist.h>

#include "fit/lsq/correlator.h"
#include "pipeline/base/memory.h"
#include "pipeline/data/dataset.h"
#include "tests/unit/helpers/check.h"

/* Replicas full of zeros. */
static inline Ensemble planted_ensemble(size_t count, size_t rows, size_t columns)
{
    const Ensemble ensemble = {.kind = &from_tables,
                               .tables = {count, memory_allocate(count, sizeof(Samples))}};
    for (size_t i = 0; i < count; i++)
        ensemble.tables.items[i] =
            (Samples){.name = "planted",
                      .places = memory_allocate(rows, sizeof(uint32_t)),
                      .rows = rows,
                      .columns = columns,
                      .values = memory_allocate(rows * columns, sizeof(double))};
    return ensemble;
}

/* A series of unit variance in which neighbours have the correlation `rho`. */
static inline void planted_noise(gsl_rng *random, double rho, double *series, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const double fresh = gsl_ran_gaussian_ziggurat(random, 1);
        series[i] = i == 0 ? fresh : rho * series[i - 1] + sqrt(1 - rho * rho) * fresh;
    }
}

typedef struct {
    size_t extent;
    size_t rows;
    double masses[3]; /* up to three states, or if `is_uneven` the forward and the backward one */
    double amplitudes[3];
    double constant;
    bool is_uneven;
    double relative;          /* noise in proportion to each slice */
    double absolute;          /* noise of one size on all slices */
    double rho;               /* the correlation of those two between neighbouring slices */
    double common;            /* noise of the normalisation */
    double wavenumber, phase; /* of the first state */
    Mirror mirror;            /* the sign of the backward parts, unless `is_uneven` */
    double walk;              /* relative noise that adds up from slice to slice */
    double wall;              /* the share of the last slice that a boundary takes away */
} Planted;

static inline double planted_value(const Planted *planted, size_t t)
{
    double value = planted->constant;
    for (size_t k = 0; k < 3; k++) {
        const double turn = k == 0 ? planted->wavenumber : 0, phase = k == 0 ? planted->phase : 0;
        const double forward = exp(-planted->masses[k] * (double)t) * cos(turn * (double)t + phase);
        const double backward = exp(-planted->masses[k] * (double)(planted->extent - t)) *
                                cos(turn * (double)(planted->extent - t) + phase);
        value += planted->amplitudes[k] * (planted->is_uneven
                                               ? (k == 0 ? forward : backward)
                                               : forward + mirror_sign(planted->mirror) * backward);
    }
    return value * (1 - planted->wall * exp(-0.6 * (double)(planted->extent - 1 - t)));
}

static inline Correlator planted_correlator(gsl_rng *random, const Planted *planted)
{
    const size_t extent = planted->extent;
    Ensemble ensemble = planted_ensemble(1, planted->rows, extent);
    double *exact = memory_allocate(extent, sizeof(double));
    for (size_t t = 0; t < extent; t++)
        exact[t] = planted_value(planted, t);
    for (size_t i = 0; i < planted->rows; i++) {
        double *row = ensemble.tables.items->values + i * extent;
        double scale = 1 + gsl_ran_gaussian_ziggurat(random, planted->common);
        planted_noise(random, planted->rho, row, extent);
        for (size_t t = 0; t < extent; t++) {
            scale *= planted->walk > 0 ? 1 + gsl_ran_gaussian_ziggurat(random, planted->walk) : 1;
            row[t] = exact[t] * scale + row[t] * (planted->relative * exact[t] + planted->absolute);
        }
    }
    Dataset dataset = dataset_create(&ensemble);
    Quantities all = dataset_jackknife(&dataset, 1);
    const Correlator correlator =
        correlator_create(&(Span){all.items, .length = extent}, extent,
                          planted->is_uneven ? MIRROR_FREE : planted->mirror);
    quantities_free(&all);
    dataset_free(&dataset);
    ensemble_free(&ensemble);
    free(exact);
    return correlator;
}

typedef struct {
    const char *name;
    void (*run)(gsl_rng *random);
} NamedTest;

/* Runs the test that the command line names. */
static inline int planted_main(const NamedTest *tests, int argc, char **argv)
{
    CHECK(argc == 2);
    while (tests->name != NULL && strcmp(tests->name, argv[1]) != 0)
        tests++;
    CHECK(tests->name != NULL);
    gsl_set_error_handler_off();
    gsl_rng *random = memory_require(gsl_rng_alloc(gsl_rng_mt19937));
    tests->run(random);
    gsl_rng_free(random);
    return 0;
}
