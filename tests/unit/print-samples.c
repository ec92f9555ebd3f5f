/* Prints a text table as the tools read it, for tests/tables.bats. */
#include <stdio.h>

#include "pipeline/base/table.h"
#include "pipeline/samples/samples.h"

static const Program program = {
    .name = "print-samples",
    .summary = "Print a text table as the tools read it.",
    .usage = "TABLE",
    .description = "The names of the columns, if there are any, come first.",
    .example = "print-samples table.csv",
    .options = {SAMPLE_OPTIONS},
};

static void print_samples(const Samples *samples)
{
    for (size_t i = 0; samples->names != NULL && i < samples->columns; i++)
        printf("<%s>%c", samples->names[i], i + 1 < samples->columns ? ' ' : '\n');
    for (size_t i = 0; i < samples->rows * samples->columns; i++)
        printf("%s%c", real_text(samples->values[i]).text, (i + 1) % samples->columns ? ' ' : '\n');
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    if (arguments.operand_count != 1)
        arguments_reject(&arguments, "needs one table");
    const SampleFormat format = samples_format(&arguments);
    Samples samples;
    const Outcome outcome = samples_read(arguments.operands[0], &format, &samples);
    print_samples(&samples);
    samples_free(&samples);
    return (int)outcome;
}
