#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/options.h"
#include "pipeline/base/table.h"
#include "pipeline/runfile/runfile.h"
#include "pipeline/runfile/seal.h"
#include "pipeline/sim/job.h"
#include "pipeline/sim/machine.h"

enum {
    OUTPUT,
    THREADS,
    CHECKPOINT,
    FORCE,
    EXTEND,
    TIMING,
    STOP_STATUS,
    FINGERPRINT,
    CORES,
    DRY_RUN,
    UNTIL
};

static const Program PROGRAM = {
    .name = "worm-sim",
    .summary = "Simulate one point of a run spec, and write its measurements to a run file.",
    .usage = "[SPEC] [key=value ...] -o RUN.h5 [OPTION...]",
    .description =
        "Words of the form key=value override the spec, or stand in for it; worm-spec --template "
        "lists the keys. One spec gives the same numbers on any number of threads and with any "
        "vector instructions. The best are used, unless the environment variable WORM_ISA says "
        "scalar, generic, avx2 or avx512.\n\n"
        "The work so far is saved to RUN.h5.checkpoint at intervals, and on SIGTERM, SIGINT and "
        "SIGHUP. The same command resumes from there, and ends with the numbers of a run that was "
        "never stopped.\n\n"
        "A run file as SPEC stands for the keys that it holds, and with --extend or --until it is "
        "also the output.",
    .example = "worm-sim d=3 ns=8 nt=64 kappa=0.25 lambda=7.5 mu=0.65 source=0.01 -o run.h5\n"
               "worm-sim my.run seed=2 -o replica.h5 -j 4\n"
               "worm-sim replica.h5 sweeps=1e6 --extend\n"
               "worm-sim my.run -o precise.h5 --until charged@16=0.01",
    .options =
        {
            [OUTPUT] = {"output", "RUN.h5", "the run file to write", TEXT, .letter = 'o'},
            [THREADS] = {"threads", "N", "threads to use (default: every available core)",
                         WHOLE(1, PLAN_MAX_CHAINS, 0), .letter = 'j'},
            [CHECKPOINT] = {"checkpoint", "SECONDS",
                            "time between checkpoints (default 300; 0 is as often as possible)",
                            REAL(0, 1e9, 300)},
            [FORCE] = {"force", NULL,
                       "replace a finished run, and a checkpoint that cannot be resumed", FLAG},
            [EXTEND] = {"extend", NULL, "add blocks to a finished run, up to the spec's sweeps",
                        FLAG},
            [TIMING] = {"timing", "FILE",
                        "write a table of the steps that this process made, and their CPU time",
                        TEXT},
            [STOP_STATUS] =
                {"stop-status", "N",
                 "exit with N, not 1, when a signal has stopped the run and its work is saved",
                 WHOLE(1, 125, FAILED)},
            [FINGERPRINT] = {"fingerprint", NULL,
                             "simulate no spec, but print for each algorithm a hash that changes "
                             "when its numbers do",
                             FLAG},
            [CORES] = {"cores", NULL, "simulate no spec, but print how many cores are available",
                       FLAG},
            [DRY_RUN] = {"dry-run", NULL,
                         "write no run, but print the steps of each point of the spec, and the CPU "
                         "seconds that a short trial forecasts",
                         FLAG, .is_newer = true},
            [UNTIL] = {"until", "NAME[@T]=E",
                       "extend the run until that observable, at the slice T, is ok and has a "
                       "relative error of at most E",
                       TEXT, .is_newer = true},
        },
};

static Outcome print_fingerprints(void)
{
    for (Algorithm algorithm = 0; algorithm < ALGORITHM_COUNT; algorithm++) {
        uint64_t fingerprint = 0;
        TRY(fingerprint_algorithm(algorithm, &fingerprint));
        printf("%s 01%016" PRIx64 "\n", algorithm_names[algorithm], fingerprint);
    }
    return table_end(NULL);
}

/* The operand that is a run file, or NULL. */
static const char *find_run_file(const Arguments *arguments)
{
    for (size_t i = 0; i < arguments->operand_count; i++)
        if (seal_recognize(arguments->operands[i]))
            return arguments->operands[i];
    return NULL;
}

static Outcome read_spec(const Arguments *arguments, Spec **spec)
{
    const char *path = find_run_file(arguments);
    if (path == NULL)
        return spec_read(spec, arguments->operands, arguments->operand_count);
    SCOPED(run_free) Run run = {0};
    TRY(runfile_load(path, &run));
    OWNED char *text = spec_format(&run.results.plan, false);
    TRY(spec_parse(spec, path, text));
    for (size_t i = 0; i < arguments->operand_count; i++)
        TRY(arguments->operands[i] != path ? spec_override(*spec, arguments->operands[i]) : DONE);
    return DONE;
}

static Job read_options(const Arguments *arguments, Goal *goal)
{
    const bool force = arguments_flag(arguments, FORCE), extend = arguments_flag(arguments, EXTEND);
    const char *output = arguments->values[OUTPUT].text, *until = arguments->values[UNTIL].text,
               *run_file = find_run_file(arguments);
    if (output == NULL && !force && (extend || until != NULL))
        output = run_file;
    if (output == NULL || *output == '\0')
        arguments_reject(arguments, "needs -o RUN.h5, the file to write%s",
                         run_file != NULL && !force ? ", or --extend" : "");
    if (force && extend)
        arguments_reject(arguments, "--force replaces a run and --extend keeps it; choose one");
    if (until != NULL && !goal_parse(until, goal))
        arguments_reject(arguments,
                         "--until needs NAME=E or NAME@T=E, with a relative error E between 0 and "
                         "1, as in chi=0.002, not \"%s\"",
                         until);
    return (Job){
        .output = output,
        .first = run_file,
        .goal = until != NULL ? goal : NULL,
        .timing = arguments->values[TIMING].text,
        .mode = force    ? JOB_REPLACE
                : extend ? JOB_EXTEND
                         : JOB_KEEP,
        .interval = arguments->values[CHECKPOINT].real,
        .threads = (int32_t)arguments->values[THREADS].whole,
    };
}

static Outcome simulate(const Arguments *arguments, Spec **spec, bool *is_stopped)
{
    Isa isa;
    TRY(machine_isa(&isa));
    TRY(read_spec(arguments, spec));
    if (arguments_flag(arguments, DRY_RUN))
        return forecast_print(*spec, isa);
    Goal goal;
    Job job = read_options(arguments, &goal);
    OWNED char *checkpoint = memory_printf("%s.checkpoint", job.output);
    job.checkpoint = checkpoint;
    job.isa = isa;
    job.spec = *spec;
    job.is_stopped = is_stopped;
    return job_run(&job);
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&PROGRAM, argc, argv);
    if (arguments_flag(&arguments, FINGERPRINT))
        return (int)print_fingerprints();
    if (arguments_flag(&arguments, CORES)) {
        printf("%d\n", machine_cores());
        return (int)table_end(NULL);
    }
    if (arguments.operand_count == 0)
        arguments_reject(&arguments, "needs a spec, or key=value words");
    bool is_stopped = false;
    Spec *spec = NULL;
    const Outcome outcome = simulate(&arguments, &spec, &is_stopped);
    spec_free(spec);
    return is_stopped ? (int)arguments.values[STOP_STATUS].whole : (int)outcome;
}
