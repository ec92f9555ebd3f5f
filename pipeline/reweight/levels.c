#include "pipeline/reweight/levels.h"

#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_math.h>

#include "pipeline/base/memory.h"

/* Excited states may lower an energy by this share of it, or by half of its error. */
static const double HARMLESS_SHARE = 5e-4;

/* Every charge from `first` on, which include 0, with the jackknife of its threshold and energy. */
typedef struct {
    int64_t first;
    size_t count;
    Jackknife thresholds, energies;
    bool *is_seen;
    Status *statuses, *energy_statuses;
} Ladder;

static Ladder ladder_create(const Spectrum *spectrum)
{
    int64_t first = 0, last = 0;
    for (const Band *band = spectrum->bands; band < spectrum->bands + spectrum->count; band++) {
        first = band->charges > 0 ? GSL_MIN(first, band->first_charge) : first;
        last = band->charges > 0 ? GSL_MAX(last, band->first_charge + (int64_t)band->charges - 1)
                                 : last;
    }
    const size_t count = (size_t)(last - first + 1);
    const Ladder ladder = {first,
                           count,
                           jackknife_derive(&spectrum->shape, count),
                           jackknife_derive(&spectrum->shape, count),
                           memory_allocate(count, sizeof(bool)),
                           memory_allocate(count, sizeof(Status)),
                           memory_allocate(count, sizeof(Status))};
    for (size_t i = 0; i < (spectrum->shape.count + 1) * count; i++)
        ladder.thresholds.values[i] = NAN;
    return ladder;
}

static void ladder_free(Ladder *ladder)
{
    jackknife_free(&ladder->thresholds);
    jackknife_free(&ladder->energies);
    free(ladder->is_seen);
    free(ladder->statuses);
    free(ladder->energy_statuses);
}

static void add_thresholds(Ladder *ladder, const Band *band)
{
    const size_t samples = ladder->thresholds.count;
    for (size_t i = 0, column = band->fluxes; i < band->charges; i++, column++) {
        const size_t rung = (size_t)(band->first_charge - ladder->first) + i;
        ladder->is_seen[rung] |= band->is_firm[column];
        if (i + 1 == band->charges || !band->is_firm[column] || !band->is_firm[column + 1])
            continue;
        const double *lower = band->ratios + column * samples, *upper = lower + samples;
        for (size_t row = 0; row <= samples; row++)
            jackknife_row(&ladder->thresholds, row)[rung] =
                (band->log_weights[column] - band->log_weights[column + 1] +
                 (row < samples ? log(lower[row] / upper[row]) : 0)) /
                (2 * (double)band->nt);
        ladder->statuses[rung] = status_worse(band->statuses[column], band->statuses[column + 1]);
    }
}

/* Walks from the charge 0 to one end. */
static void add_energies(Ladder *ladder, int64_t step)
{
    for (int64_t from = -ladder->first, to = from + step; to >= 0 && to < (int64_t)ladder->count;
         from = to, to += step) {
        const int64_t rung = GSL_MIN(from, to);
        for (size_t row = 0; row <= ladder->energies.count; row++) {
            double *energies = jackknife_row(&ladder->energies, row);
            energies[to] =
                energies[from] + 2 * (double)step * jackknife_row(&ladder->thresholds, row)[rung];
        }
        ladder->energy_statuses[to] =
            status_worse(ladder->energy_statuses[from], ladder->statuses[rung]);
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

static Level level_at(const Ladder *ladder, const Model *model, size_t rung)
{
    Level level = {ladder->first + (int64_t)rung, jackknife_estimate(&ladder->thresholds, rung),
                   jackknife_estimate(&ladder->energies, rung),
                   status_worse(ladder->statuses[rung], ladder->energy_statuses[rung])};
    const double *energies =
        jackknife_row(&ladder->energies, ladder->energies.count) - ladder->first;
    const int64_t sign = level.charge > 0 ? 1 : -1;
    if (level.charge != 0 &&
        thermal_shift(model, fabs(energies[sign]),
                      fabs(energies[level.charge] - energies[level.charge - sign])) >
            fmax(level.energy.error / 2, HARMLESS_SHARE * level.energy.value))
        level.status = status_worse(level.status, STATUS_THERMAL);
    if (isnan(level.energy.value))
        level.status = status_worse(level.status, STATUS_MISSING_SECTOR);
    if ((!isnan(level.threshold.value) && isnan(level.threshold.error)) ||
        (!isnan(level.energy.value) && isnan(level.energy.error)))
        level.status = status_worse(level.status, STATUS_UNSTABLE);
    return level;
}

Level *levels_find(const Spectrum *spectrum, size_t *count)
{
    SCOPED(ladder_free) Ladder ladder = ladder_create(spectrum);
    for (size_t band = 0; band < spectrum->count; band++)
        add_thresholds(&ladder, &spectrum->bands[band]);
    add_energies(&ladder, 1);
    add_energies(&ladder, -1);
    Level *levels = memory_allocate(ladder.count, sizeof *levels);
    *count = 0;
    for (size_t rung = 0; rung < ladder.count; rung++)
        if (ladder.is_seen[rung])
            levels[(*count)++] = level_at(&ladder, &spectrum->model, rung);
    return levels;
}
