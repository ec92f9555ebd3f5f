#include "pipeline/base/memory.h"
#include "pipeline/data/input.h"
#include "pipeline/reweight/spectrum.h"

enum { OPTION_SHOW = SCAN_OPTION_COUNT };

static const Program program = {
    .name = "worm-levels",
    .summary = "The thresholds between charge sectors, and the energies of several particles.",
    .usage = "RUN.h5... [--show samples]",
    .description =
        "The runs have no source, and may differ in mu, charge, seed, algorithm and statistics. "
        "The threshold of a charge is the mu at which it and the next are equally likely. Its "
        "energy, a level and not the hopping term of worm-jack, is twice the sum of the thresholds "
        "below it, and its shift is that energy less "
        "those of as many single particles.\n\n"
        "There is a row for each charge that the runs reach. The status thermal says that nt is "
        "too short for the energy to be the lowest one, and missing_sector that a threshold "
        "between this charge and 0 is unknown.",
    .example = "worm-levels charge0.h5 charge1.h5 charge2.h5",
    .options =
        {SCAN_OPTIONS, [OPTION_SHOW] = {"show", "TABLE",
                                        "levels (the default), or samples: the values and then "
                                        "each jackknife sample, in columns such as energy_2",
                                        CHOICE("levels", "samples"), .is_newer = true}},
};

static Outcome analyse(const Ensemble *ensemble, const void *as_samples, Table *table)
{
    SCOPED(spectrum_free) Spectrum spectrum = {0};
    TRY(spectrum_create(ensemble, &spectrum));
    return levels_print(ensemble, &spectrum, *(const bool *)as_samples, table);
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    const bool as_samples = arguments.values[OPTION_SHOW].choice == 1;
    return (int)input_analyse(&arguments, ACCEPT_ANY_MU, analyse, &as_samples);
}
