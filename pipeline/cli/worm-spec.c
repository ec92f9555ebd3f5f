#include "pipeline/base/options.h"
#include "pipeline/base/table.h"
#include "pipeline/dag/analysis_plan.h"
#include "pipeline/errors/status.h"
#include "pipeline/spec/scan.h"

enum {
    OPTION_WRITE,
    OPTION_FINGERPRINT,
    OPTION_TEMPLATE,
    OPTION_ANALYSES,
    OPTION_RECOGNIZE,
    OPTION_CONVERT,
    OPTION_STATUSES
};

static const Program program = {
    .name = "worm-spec",
    .summary = "Check a run spec, and list the points of its scan.",
    .usage = "[SPEC] [key=value ...] [--write DIR] [--template]",
    .description =
        "A spec has a `key = value` line for each parameter of a run, and key=value words "
        "override it. A list (0.65, 1.2) or a range (0.6:1.2:0.05) makes a scan over every "
        "combination of the values. The SPEC - is standard input.\n\n"
        "The table has a row for each point: its name, every key with the defaults resolved, and "
        "the Monte Carlo steps that it will take. Nothing is simulated.\n\n"
        "Time links carry e^(+-2 mu), so mu is half that of most papers. --convert translates "
        "their couplings.",
    .example = "worm-spec --template >my.run\n"
               "worm-spec my.run mu=0.6:1.2:0.05 --write points\n"
               "worm-spec --convert eta=9 g=1 mu=1.146 d=4 ns=4 nt=32 >my.run",
    .options =
        {
            [OPTION_WRITE] = {"write", "DIR",
                              "also write each point's spec to DIR/POINT.run, leaving alone the "
                              "files that would not change",
                              NONEMPTY("a folder")},
            [OPTION_FINGERPRINT] = {"fingerprint", NULL,
                                    "with --write, add the hashes by which make tells that a "
                                    "stored run is out of date",
                                    FLAG},
            [OPTION_TEMPLATE] = {"template", NULL, "print a spec with every key explained", FLAG},
            [OPTION_ANALYSES] = {"analyses", NULL,
                                 "list what `make analysis` will do, in place of the points", FLAG},
            [OPTION_RECOGNIZE] =
                {"recognize", NULL,
                 "print nothing, and exit with 0 if SPEC looks like a spec, or else 1", FLAG},
            [OPTION_CONVERT] = {"convert", NULL,
                                "print the spec for eta=, g= and mu= of the action eta |phi|^2 + g "
                                "|phi|^4 with hopping e^(+-mu)",
                                FLAG},
            [OPTION_STATUSES] =
                {"statuses", NULL,
                 "print every status, from ok to the gravest, for scripts that combine rows", FLAG},
        },
};

static Outcome print_statuses(void)
{
    const char *names[STATUS_COUNT];
    for (Status status = 0; status < STATUS_COUNT; status++) {
        size_t milder = 0;
        for (Status other = 0; other < STATUS_COUNT; other++)
            milder += status_worse(status, other) != other;
        names[milder] = status_name(status);
    }
    for (size_t i = 0; i < STATUS_COUNT; i++)
        printf("%s%c", names[i], i + 1 < STATUS_COUNT ? ' ' : '\n');
    return table_end(NULL);
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    const char *folder = arguments.values[OPTION_WRITE].text;
    if (arguments_flag(&arguments, OPTION_TEMPLATE)) {
        if (arguments.operand_count > 0 || folder != NULL)
            arguments_reject(&arguments, "--template takes no other argument");
        return (int)scan_print_template();
    }
    if (arguments_flag(&arguments, OPTION_STATUSES))
        return (int)print_statuses();
    if (arguments.operand_count == 0)
        arguments_reject(&arguments, "needs a spec, or key=value words");
    if (arguments_flag(&arguments, OPTION_CONVERT)) {
        if (folder != NULL)
            arguments_reject(&arguments, "--convert prints a spec, and cannot --write");
        return (int)convert_print(arguments.operands, arguments.operand_count);
    }
    if (arguments_flag(&arguments, OPTION_RECOGNIZE))
        return (int)spec_recognize(arguments.operands[0]);

    Spec *spec = NULL;
    Outcome outcome = spec_read(&spec, arguments.operands, arguments.operand_count);
    if (outcome == DONE)
        outcome = scan_check(spec);
    if (outcome == DONE && folder != NULL)
        outcome = scan_write(spec, folder, arguments_flag(&arguments, OPTION_FINGERPRINT));
    if (outcome == DONE)
        outcome =
            (arguments_flag(&arguments, OPTION_ANALYSES) ? analysis_plan_print : scan_print)(spec);
    spec_free(spec);
    return (int)outcome;
}
