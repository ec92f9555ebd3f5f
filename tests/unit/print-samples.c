/* Prints a text table as the tools read it, for tests/pipeline/import/tables.bats. */
#include <stdio.h>

#include "pipeline/data/input.h"

static const Program program = {
    .name = "print-samples",
    .summary = "Print a text table as the tools read it.",
    .usage = "TABLE",
    .description =
        "Any names of the columns come first, and then any statuses and systematic errors.",
    .example = "print-samples table.csv",
    .options = {SAMPLE_OPTIONS},
};

static Outcome print_samples(const Ensemble *ensemble, const void *request, Table *table)
{
    (void)request, (void)table;
    const Samples *samples = ensemble->tables.items;
    for (size_t i = 0; samples->names != NULL && i < samples->columns; i++)
        printf("<%s>%c", samples->names[i], i + 1 < samples->columns ? ' ' : '\n');
    for (size_t i = 0; samples->statuses != NULL && i < samples->columns; i++)
        printf("<%s %s>%c", status_name(samples->statuses[i]),
               real_text(samples->systematics[i]).text, i + 1 < samples->columns ? ' ' : '\n');
    for (size_t i = 0; i < samples->rows * samples->columns; i++)
        printf("%s%c", real_text(samples->values[i]).text, (i + 1) % samples->columns ? ' ' : '\n');
    return DONE;
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    return (int)input_analyse(&arguments, ACCEPT_ANY_INPUT, print_samples, NULL);
}
