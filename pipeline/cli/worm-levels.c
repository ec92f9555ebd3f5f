#include <inttypes.h>
#include <math.h>

#include "pipeline/base/memory.h"
#include "pipeline/reweight/levels.h"
#include "pipeline/stats/input.h"

static const Program program = {
    .name = "worm-levels",
    .summary = "The thresholds between charge sectors, and the energies of several particles.",
    .usage = "RUN.h5...",
    .description =
        "The runs have no source, and may differ in mu, charge, seed, algorithm and statistics. "
        "The threshold of a charge is the mu at which it and the next are equally likely. Its "
        "energy is twice the sum of the thresholds below it.\n\n"
        "There is a row for each charge that the runs reach. The status thermal says that nt is "
        "too short for the energy to be the lowest one, and missing_sector that a threshold "
        "between this charge and 0 is unknown.",
    .example = "worm-levels charge0.h5 charge1.h5 charge2.h5",
    .options = {SCAN_OPTIONS},
};

static const Level *find_level(const Level *levels, size_t count, int64_t charge)
{
    for (const Level *level = levels; level < levels + count; level++)
        if (level->charge == charge)
            return level;
    return NULL;
}

/* Names the unknown threshold that is nearest to 0. */
static void warn_missing(const char *name, const Level *levels, size_t count, int64_t step)
{
    int64_t charge = step > 0 ? 0 : -1;
    for (const Level *level;
         (level = find_level(levels, count, charge)) != NULL && !isnan(level->threshold.value);)
        charge += step;
    if (step > 0 ? charge < levels[count - 1].charge : charge >= levels->charge)
        warning("%s: the threshold of the charge %" PRId64
                " is missing, and with it every energy beyond; add a run with charge = %" PRId64,
                name, charge, charge);
}

static void warn_levels(const char *name, const Level *levels, size_t count)
{
    size_t thermal = 0;
    for (const Level *level = levels; level < levels + count; level++)
        thermal += level->status == STATUS_THERMAL;
    if (thermal > 0)
        warning("%s: nt is too short for %zu of the energies to be the lowest of their charge; "
                "their thresholds are right for this nt",
                name, thermal);
    if (count == 1 && levels->charge == 0)
        warning("%s: the runs reach no threshold; add a run with charge = 0", name);
    warn_missing(name, levels, count, 1);
    warn_missing(name, levels, count, -1);
}

static Outcome analyse(const Ensemble *ensemble, const void *request, Table *table)
{
    (void)request;
    SCOPED(spectrum_free) Spectrum spectrum = {0};
    TRY(spectrum_create(ensemble, &spectrum));
    size_t count = 0;
    OWNED Level *levels = levels_find(&spectrum, &count);
    if (count == 0)
        return failure("%s: too few blocks have seen any one charge; give the runs more sweeps",
                       ensemble->name);
    warn_levels(ensemble->name, levels, count);
    ensemble_describe(ensemble, table);
    table_begin(table, "charge threshold threshold_error energy energy_error status");
    for (const Level *level = levels; level < levels + count; level++) {
        table_integer(table, level->charge);
        table_real(table, level->threshold.value);
        table_real(table, level->threshold.error);
        table_real(table, level->energy.value);
        table_real(table, level->energy.error);
        table_text(table, status_name(level->status));
    }
    return DONE;
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    return (int)input_analyse(&arguments, ACCEPT_ANY_MU, analyse, NULL);
}
