/* The thresholds between charge sectors, and the energies that they add up to. */
#include "pipeline/reweight/spectrum.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_math.h>

#include "pipeline/base/memory.h"
#include "pipeline/errors/export.h"

/* Excited states may lower an energy by this share of it, or by half of its error. */
static const double HARMLESS_SHARE = 5e-4;

enum { THRESHOLD, ENERGY, SHIFT, QUANTITIES };

typedef struct {
    bool is_seen;
    Status threshold_status, energy_status;
} Rung;

/* Every charge from `first` on, which include 0. */
typedef struct {
    int64_t first;
    size_t count;
    Rung *rungs;
    Jackknife values; /* QUANTITIES for each rung; NAN where the runs do not tell */
} Ladder;

static size_t column_of(const Ladder *ladder, int64_t charge, size_t quantity)
{
    return (size_t)(charge - ladder->first) * QUANTITIES + quantity;
}

static Estimate estimate_of(const Ladder *ladder, int64_t charge, size_t quantity)
{
    return jackknife_estimate(&ladder->values, column_of(ladder, charge, quantity));
}

static bool has_rung(const Ladder *ladder, int64_t charge)
{
    return charge >= ladder->first && charge < ladder->first + (int64_t)ladder->count;
}

static Ladder ladder_create(const Spectrum *spectrum)
{
    int64_t first = 0, last = 0;
    for (const Band *band = spectrum->bands; band < spectrum->bands + spectrum->count; band++) {
        first = band->charges > 0 ? GSL_MIN(first, band->first_charge) : first;
        last = band->charges > 0 ? GSL_MAX(last, band->first_charge + (int64_t)band->charges - 1)
                                 : last;
    }
    const size_t count = (size_t)(last - first + 1);
    const Ladder ladder = {first, count, memory_allocate(count, sizeof(Rung)),
                           jackknife_derive(&spectrum->shape, count * QUANTITIES)};
    for (size_t i = THRESHOLD; i < (spectrum->shape.count + 1) * count * QUANTITIES;
         i += QUANTITIES)
        ladder.values.values[i] = NAN;
    return ladder;
}

static void ladder_free(Ladder *ladder)
{
    jackknife_free(&ladder->values);
    free(ladder->rungs);
}

static void add_thresholds(Ladder *ladder, const Band *band)
{
    const size_t samples = ladder->values.count;
    for (size_t i = 0, column = band->fluxes; i < band->charges; i++, column++) {
        const int64_t charge = band->first_charge + (int64_t)i;
        Rung *rung = &ladder->rungs[charge - ladder->first];
        rung->is_seen |= band->is_firm[column];
        if (i + 1 == band->charges || !band->is_firm[column] || !band->is_firm[column + 1])
            continue;
        for (size_t row = 0; row <= samples; row++)
            jackknife_row(&ladder->values, row)[column_of(ladder, charge, THRESHOLD)] =
                (band_log_weight(band, column, row, samples) -
                 band_log_weight(band, column + 1, row, samples)) /
                (2 * (double)band->nt);
        rung->threshold_status = status_worse(band->statuses[column], band->statuses[column + 1]);
    }
}

/* Walks from the charge 0 to one end. */
static void add_energies(Ladder *ladder, int64_t step)
{
    Rung *rungs = ladder->rungs - ladder->first;
    for (int64_t from = 0, to = step; has_rung(ladder, to); from = to, to += step) {
        const int64_t lower = GSL_MIN(from, to);
        for (size_t row = 0; row <= ladder->values.count; row++) {
            double *values = jackknife_row(&ladder->values, row);
            const double energy = values[column_of(ladder, to, ENERGY)] =
                values[column_of(ladder, from, ENERGY)] +
                2 * (double)step * values[column_of(ladder, lower, THRESHOLD)];
            values[column_of(ladder, to, SHIFT)] =
                energy - (double)(to * step) * values[column_of(ladder, step, ENERGY)];
        }
        rungs[to].energy_status =
            status_worse(rungs[from].energy_status, rungs[lower].threshold_status);
    }
}

/* About how far excited states lower the energy of a sector: those in which its last particle has
 * the least momentum, by the free dispersion relation, those with a pair more, and those with a
 * neutral particle more. */
static double thermal_shift(const Model *model, double mass, double last_particle)
{
    const double moving = acosh(cosh(last_particle) + 1 - cos(2 * M_PI / model->ns));
    const double directions = (model->d - 1) * fmin(2, model->ns - 1);
    return log1p(directions * exp((last_particle - moving) * model->nt) +
                 exp(-2 * mass * model->nt) + (model->components - 2) * exp(-mass * model->nt)) /
           model->nt;
}

static Status judge(const Ladder *ladder, const Model *model, int64_t charge)
{
    const Rung *rung = &ladder->rungs[charge - ladder->first];
    const Estimate threshold = estimate_of(ladder, charge, THRESHOLD),
                   energy = estimate_of(ladder, charge, ENERGY);
    Status status = status_worse(rung->threshold_status, rung->energy_status);
    const int64_t sign = charge > 0 ? 1 : -1;
    if (charge != 0 &&
        thermal_shift(model, fabs(estimate_of(ladder, sign, ENERGY).value),
                      fabs(energy.value - estimate_of(ladder, charge - sign, ENERGY).value)) >
            fmax(energy.error / 2, HARMLESS_SHARE * energy.value))
        status = status_worse(status, STATUS_THERMAL);
    if (isnan(energy.value))
        status = status_worse(status, STATUS_MISSING_SECTOR);
    if ((!isnan(threshold.value) && isnan(threshold.error)) ||
        (!isnan(energy.value) && isnan(energy.error)))
        status = status_worse(status, STATUS_UNSTABLE);
    return status;
}

/* Names the unknown threshold that is nearest to 0, if a charge beyond it was seen. */
static void warn_missing(const char *name, const Ladder *ladder, int64_t step)
{
    int64_t unknown = step;
    while (has_rung(ladder, unknown) && !isnan(estimate_of(ladder, unknown, ENERGY).value))
        unknown += step;
    int64_t seen = unknown;
    while (has_rung(ladder, seen) && !ladder->rungs[seen - ladder->first].is_seen)
        seen += step;
    const int64_t charge = GSL_MIN(unknown, unknown - step);
    if (has_rung(ladder, seen))
        warning("%s: the threshold of the charge %" PRId64
                " is missing, and with it every energy beyond; add a run with charge = %" PRId64,
                name, charge, charge);
}

static Outcome review(const char *name, const Ladder *ladder, const Model *model)
{
    size_t seen = 0, thermal = 0;
    for (int64_t charge = ladder->first; has_rung(ladder, charge); charge++)
        if (ladder->rungs[charge - ladder->first].is_seen) {
            seen++;
            thermal += judge(ladder, model, charge) == STATUS_THERMAL;
        }
    if (seen == 0)
        return failure("%s: too few blocks have seen any one charge; give the runs more sweeps",
                       name);
    if (thermal > 0)
        warning("%s: nt is too short for %zu of the energies to be the lowest of their charge; "
                "their thresholds are right for this nt",
                name, thermal);
    if (seen == 1 && ladder->rungs[-ladder->first].is_seen)
        warning("%s: the runs reach no threshold; add a run with charge = 0", name);
    warn_missing(name, ladder, 1);
    warn_missing(name, ladder, -1);
    return DONE;
}

static void print_rows(const Ladder *ladder, const Model *model, Table *table)
{
    table_begin(table,
                "charge threshold threshold_error energy energy_error status shift shift_error");
    for (int64_t charge = ladder->first; has_rung(ladder, charge); charge++) {
        if (!ladder->rungs[charge - ladder->first].is_seen)
            continue;
        table_integer(table, charge);
        for (size_t quantity = 0; quantity < QUANTITIES; quantity++) {
            if (quantity == SHIFT)
                table_text(table, status_name(judge(ladder, model, charge)));
            table_real(table, estimate_of(ladder, charge, quantity).value);
            table_real(table, estimate_of(ladder, charge, quantity).error);
        }
    }
}

/* What is exactly 0, or unknown, gets no column. */
static Outcome print_samples(const char *input, const Ladder *ladder, const Model *model,
                             Table *table)
{
    static const char *const names[QUANTITIES] = {"threshold", "energy", "shift"};
    SCOPED(export_free) Export export = {0};
    for (size_t quantity = 0; quantity < QUANTITIES; quantity++)
        for (int64_t charge = ladder->first; has_rung(ladder, charge); charge++) {
            const Estimate estimate = estimate_of(ladder, charge, quantity);
            OWNED char *name = memory_printf("%s_%" PRId64, names[quantity], charge);
            if (!isnan(estimate.value) && estimate.error != 0)
                export_add(&export, name, &ladder->values, column_of(ladder, charge, quantity),
                           judge(ladder, model, charge));
        }
    return export_print(&export, input, table);
}

Outcome levels_print(const Ensemble *ensemble, const Spectrum *spectrum, bool as_samples,
                     Table *table)
{
    SCOPED(ladder_free) Ladder ladder = ladder_create(spectrum);
    for (size_t band = 0; band < spectrum->count; band++)
        add_thresholds(&ladder, &spectrum->bands[band]);
    add_energies(&ladder, 1);
    add_energies(&ladder, -1);
    TRY(review(ensemble->name, &ladder, &spectrum->model));
    ensemble_describe(ensemble, table);
    if (as_samples)
        return print_samples(ensemble->name, &ladder, &spectrum->model, table);
    print_rows(&ladder, &spectrum->model, table);
    return DONE;
}
