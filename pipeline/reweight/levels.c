/* The thresholds between charge sectors, and the energies that they add up to. */
#include "pipeline/reweight/spectrum.h"

#include <inttypes.h>
#include <stdlib.h>

#include <gsl/gsl_math.h>

#include "pipeline/base/memory.h"
#include "pipeline/errors/export.h"
#include "pipeline/errors/sample_checks.h"

/* An energy gets the status `thermal` if excited states lower it by more than this fraction and
 * more than half its error. The fraction is a judgement, so that very precise runs are not flagged
 * for a trifle. */
static const double HARMLESS_SHARE = 5e-4;

enum { THRESHOLD, ENERGY, SHIFT, PER_CHARGE };

typedef struct {
    bool is_seen;
    const Band *band; /* the overlapping runs that saw this charge and the next, or NULL */
    size_t column;    /* the index of this charge in the arrays of `band` */
} Sector;

/* The thresholds and energies of the `count` charges from `first` on, which include 0. */
typedef struct {
    const Model *model;
    int64_t first;
    size_t count;
    Sector *sectors;
    Quantities values; /* threshold, energy and shift of each charge; NAN if unknown */
} Levels;

static size_t index_of(const Levels *levels, int64_t charge, size_t which)
{
    return (size_t)(charge - levels->first) * PER_CHARGE + which;
}

static Quantity *level(const Levels *levels, int64_t charge, size_t which)
{
    return &levels->values.items[index_of(levels, charge, which)];
}

static bool has_charge(const Levels *levels, int64_t charge)
{
    return charge >= levels->first && charge < levels->first + (int64_t)levels->count;
}

static bool is_seen(const Levels *levels, int64_t charge)
{
    return levels->sectors[charge - levels->first].is_seen;
}

static Levels list_sectors(const Spectrum *spectrum)
{
    const Band *end = spectrum->bands + spectrum->count;
    int64_t first = 0, last = 0;
    for (const Band *band = spectrum->bands; band < end; band++) {
        first = band->charges > 0 ? GSL_MIN(first, band->first_charge) : first;
        last = band->charges > 0 ? GSL_MAX(last, band->first_charge + (int64_t)band->charges - 1)
                                 : last;
    }
    const size_t count = (size_t)(last - first + 1);
    const Levels levels = {&spectrum->model, first, count,
                           .sectors = memory_allocate(count, sizeof(Sector))};
    for (const Band *band = spectrum->bands; band < end; band++)
        for (size_t i = 0, column = band->fluxes; i < band->charges; i++, column++) {
            Sector *sector = &levels.sectors[band->first_charge + (int64_t)i - first];
            sector->is_seen |= band->is_firm[column];
            if (i + 1 < band->charges && band->is_firm[column] && band->is_firm[column + 1])
                *sector = (Sector){true, band, column};
        }
    return levels;
}

static void levels_free(Levels *levels)
{
    quantities_free(&levels->values);
    free(levels->sectors);
}

/* Computes each charge Q's threshold in mu, ln(Z_Q / Z_(Q+1)) / (2 nt); its energy E_Q, which is
 * twice the sum of the thresholds from charge 0 outwards; and its shift E_Q - Q E_1. */
static void find_levels(void *context, Sample sample, double *values)
{
    const Levels *levels = context;
    for (const Sector *one = levels->sectors; one < levels->sectors + levels->count; one++)
        if (one->band != NULL)
            values[(one - levels->sectors) * PER_CHARGE + THRESHOLD] =
                (band_log_weight(one->band, one->column, sample) -
                 band_log_weight(one->band, one->column + 1, sample)) /
                (2 * (double)one->band->nt);
    values[index_of(levels, 0, ENERGY)] = values[index_of(levels, 0, SHIFT)] = 0;
    for (int64_t step = -1; step <= 1; step += 2)
        for (int64_t from = 0, to = step; has_charge(levels, to); from = to, to += step) {
            const double energy = values[index_of(levels, to, ENERGY)] =
                values[index_of(levels, from, ENERGY)] +
                2 * (double)step * values[index_of(levels, GSL_MIN(from, to), THRESHOLD)];
            values[index_of(levels, to, SHIFT)] =
                energy - (double)(to * step) * values[index_of(levels, step, ENERGY)];
        }
}

/* Excited states whose Boltzmann weights sum to w lower the measured energy by ln(1 + w) / nt. */
bool levels_is_thermal(const Model *model, double mass, double others, Quantity energy)
{
    const double weight =
        others + exp(-2 * mass * model->nt) + (model->components - 2) * exp(-mass * model->nt);
    return log1p(weight) / model->nt > fmax(energy.error / 2, HARMLESS_SHARE * energy.value);
}

/* The weight of the states in which a particle of this energy has the least momentum instead of
 * none, by the free dispersion relation. */
static double moving_weight(const Model *model, double energy)
{
    const double moving = acosh(cosh(energy) + 1 - cos(2 * M_PI / model->ns));
    return (model->d - 1) * fmin(2, model->ns - 1) * exp((energy - moving) * model->nt);
}

typedef struct {
    const Levels *levels;
    int64_t charge;
} LevelCase;

static Finding lacks_error(CheckInput in)
{
    const LevelCase *data = in.subject;
    return (Finding){.is_found = quantity_status(level(data->levels, data->charge, THRESHOLD)) ==
                                     STATUS_UNSTABLE ||
                                 quantity_status(level(data->levels, data->charge, ENERGY)) ==
                                     STATUS_UNSTABLE};
}

static Finding lacks_energy(CheckInput in)
{
    const LevelCase *data = in.subject;
    return (Finding){.is_found = isnan(level(data->levels, data->charge, ENERGY)->value)};
}

static Finding is_thermal(CheckInput in)
{
    const Levels *levels = ((const LevelCase *)in.subject)->levels;
    const int64_t charge = ((const LevelCase *)in.subject)->charge, sign = charge > 0 ? 1 : -1;
    const Quantity *energy = level(levels, charge, ENERGY);
    if (charge == 0)
        return (Finding){0};
    const double mass = fabs(level(levels, sign, ENERGY)->value),
                 last_particle = fabs(energy->value - level(levels, charge - sign, ENERGY)->value);
    return (Finding){.is_found =
                         levels_is_thermal(levels->model, mass,
                                           moving_weight(levels->model, last_particle), *energy)};
}

static const Check level_checks[] = {{.status = STATUS_UNSTABLE, lacks_error},
                                     {.status = STATUS_MISSING_SECTOR, lacks_energy},
                                     {.status = STATUS_THERMAL, is_thermal}};

/* Gives a charge's threshold, energy and shift one status, which includes the statuses of the runs
 * behind every threshold from charge 0 to this one. */
static void judge(const Levels *levels, int64_t charge)
{
    Subject subject = {.data = &(LevelCase){levels, charge}};
    for (int64_t used = GSL_MIN(charge, 0); used <= GSL_MAX(charge, -1); used++) {
        const Sector *sector = &levels->sectors[used - levels->first];
        for (size_t side = 0; side < 2 && sector->band != NULL; side++)
            subject.status =
                status_worse(subject.status, sector->band->statuses[sector->column + side]);
    }
    Status status = checks_run((Checklist)CHECKLIST(level_checks), subject, NULL);
    for (size_t which = 0; which < SHIFT && status == STATUS_OK; which++) {
        quantity_check(level(levels, charge, which), IS_DERIVED, NULL, NULL, NULL);
        status = level(levels, charge, which)->status;
    }
    for (size_t which = 0; which < PER_CHARGE; which++)
        level(levels, charge, which)->status = status;
}

/* Names the unknown threshold that is nearest to 0, if a charge beyond it was seen. */
static void warn_missing(const char *name, const Levels *levels, int64_t step)
{
    int64_t unknown = step;
    while (has_charge(levels, unknown) && !isnan(level(levels, unknown, ENERGY)->value))
        unknown += step;
    int64_t seen = unknown;
    while (has_charge(levels, seen) && !is_seen(levels, seen))
        seen += step;
    const int64_t charge = GSL_MIN(unknown, unknown - step);
    if (has_charge(levels, seen))
        warning("%s: the threshold of the charge %" PRId64
                " is missing, and with it every energy beyond; add a run with charge = %" PRId64,
                name, charge, charge);
}

static Outcome review(const char *name, const Levels *levels)
{
    size_t seen = 0, thermal = 0;
    for (int64_t charge = levels->first; has_charge(levels, charge); charge++) {
        seen += is_seen(levels, charge);
        thermal +=
            is_seen(levels, charge) && level(levels, charge, ENERGY)->status == STATUS_THERMAL;
    }
    if (seen == 0)
        return failure("%s: too few blocks have seen any one charge; give the runs more sweeps",
                       name);
    if (thermal > 0)
        warning("%s: nt is too short for %zu of the energies to be the lowest of their charge; "
                "their thresholds are right for this nt",
                name, thermal);
    if (seen == 1 && is_seen(levels, 0))
        warning("%s: the runs reach no threshold; add a run with charge = 0", name);
    warn_missing(name, levels, 1);
    warn_missing(name, levels, -1);
    return DONE;
}

static void print_rows(const Levels *levels, Table *table)
{
    table_begin(table,
                "charge threshold threshold_error energy energy_error status shift shift_error");
    for (int64_t charge = levels->first; has_charge(levels, charge); charge++) {
        if (!is_seen(levels, charge))
            continue;
        table_integer(table, charge);
        table_quantity(table, level(levels, charge, THRESHOLD));
        table_quantity(table, level(levels, charge, ENERGY));
        table_status(table, level(levels, charge, ENERGY)->status);
        table_quantity(table, level(levels, charge, SHIFT));
    }
}

/* Prints --show samples. A number that is unknown, or 0 by definition, gets no column. */
static Outcome print_samples(const char *input, const Levels *levels, Table *table)
{
    static const char *const names[PER_CHARGE] = {"threshold", "energy", "shift"};
    SCOPED(export_free) Export export = {0};
    for (size_t which = 0; which < PER_CHARGE; which++)
        for (int64_t charge = levels->first; has_charge(levels, charge); charge++) {
            const Quantity *quantity = level(levels, charge, which);
            OWNED char *name = memory_printf("%s_%" PRId64, names[which], charge);
            if (!isnan(quantity->value) && quantity->error != 0)
                export_add(&export, name, quantity);
        }
    table_note(table, "jackknife: %zu bins, each with a share of every run",
               levels->values.binning.samples);
    return export_print(&export, input, table);
}

Outcome levels_print(const Ensemble *ensemble, const Spectrum *spectrum, bool as_samples,
                     Table *table)
{
    SCOPED(levels_free) Levels levels = list_sectors(spectrum);
    levels.values =
        quantities_sample(&spectrum->binning, levels.count * PER_CHARGE, find_levels, &levels);
    for (int64_t charge = levels.first; has_charge(&levels, charge); charge++)
        judge(&levels, charge);
    TRY(review(ensemble->name, &levels));
    ensemble_describe(ensemble, table);
    if (as_samples)
        return print_samples(ensemble->name, &levels, table);
    print_rows(&levels, table);
    return DONE;
}
