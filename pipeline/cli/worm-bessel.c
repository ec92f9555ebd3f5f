#include <string.h>

#include "pipeline/base/number.h"
#include "pipeline/base/options.h"
#include "pipeline/base/table.h"
#include "pipeline/reweight/bessel.h"

enum { OPTION_SOURCE };

static const Program program = {
    .name = "worm-bessel",
    .summary = "The condensate of a perfectly ordered field in a finite volume.",
    .usage = "VOLUME... [--source FROM:TO:POINTS]",
    .description =
        "A field of radius 1 with one phase on all V sites has the condensate f(z) = I1(z)/I0(z) "
        "and the susceptibility z f'(z), where z = source * V. For each volume, the row of kind "
        "\"peak\" is at the maximum of the susceptibility: a smaller source does not hold the "
        "phase in place. For a field of radius r, divide that source by r.",
    .example = "worm-bessel 4096\n"
               "worm-bessel 1536 4096 --source 1e-5:1e-1:81",
    .options = {[OPTION_SOURCE] = {"source", "FROM:TO:POINTS",
                                   "add rows of kind \"curve\", evenly spaced in the logarithm",
                                   GRID(GRID_LOGARITHMIC)}},
};

static int64_t read_volume(const Arguments *arguments, size_t operand)
{
    const char *text = arguments->operands[operand];
    Decimal decimal;
    uint64_t volume = 0;
    if (number_decimal(text + strspn(text, " \t\n"), &decimal) != NUMBER_OK || decimal.negative ||
        number_in_units(decimal, 0, &volume) != NUMBER_OK || volume < 1 || volume > INT64_MAX)
        arguments_reject(arguments, "a volume is a whole number of sites, not \"%s\"", text);
    return (int64_t)volume;
}

static void print_row(Table *table, const char *kind, int64_t volume, double source)
{
    const double z = source * (double)volume;
    table_text(table, kind);
    table_integer(table, volume);
    table_real(table, source);
    table_real(table, z);
    table_real(table, bessel_ratio(z));
    table_real(table, bessel_slope(z));
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    const Grid sources = arguments.values[OPTION_SOURCE].grid;
    if (arguments.operand_count == 0)
        arguments_reject(&arguments, "no volume given");
    for (size_t i = 0; i < arguments.operand_count; i++)
        read_volume(&arguments, i);

    Table table = table_create(program.name);
    table_begin(&table, "kind volume source z condensate susceptibility");
    for (size_t i = 0; i < arguments.operand_count; i++) {
        const int64_t volume = read_volume(&arguments, i);
        print_row(&table, "peak", volume, bessel_peak() / (double)volume);
        for (size_t point = 0; point < sources.points; point++)
            print_row(&table, "curve", volume, grid_point(&sources, point));
    }
    return (int)table_end(&table);
}
