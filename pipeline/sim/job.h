/* A job takes a spec to a finished run file, however often the process is stopped on the way.
 *
 * Until the run is finished its work is kept in OUTPUT.checkpoint, and OUTPUT is left as it was.
 * Under --until, OUTPUT holds the last stage that was finished. Only the spec and --until change
 * the numbers. docs/long-runs.md has the rules. */
#pragma once

#include "pipeline/runfile/runfile.h"
#include "pipeline/sim/goal.h"
#include "pipeline/spec/spec.h"

/* What to do if the output exists already: refuse, overwrite (--force), or add to it (--extend). */
typedef enum { JOB_KEEP, JOB_REPLACE, JOB_EXTEND } JobMode;

typedef struct {
    const Spec *spec;
    const char *output;
    const char *checkpoint;
    const char *first;  /* the run file to extend if `output` does not exist yet, or NULL */
    const Goal *goal;   /* what --until asks for, or NULL */
    const char *timing; /* the file of --timing, or NULL */
    JobMode mode;
    double interval; /* seconds between checkpoints */
    Isa isa;
    int32_t threads;  /* the number of threads, or 0 for one on each core */
    bool *is_stopped; /* set to true if a signal stopped the run and its work was saved */
} Job;

/* Runs the job; call it on the main thread. It takes over SIGTERM, SIGINT and SIGHUP for the rest
 * of the process, and answers them by writing a checkpoint and returning. */
Outcome job_run(const Job *job);

/* The run that a job starts from: its checkpoint, the finished run to extend, or a new run. */
typedef struct {
    Run run;            /* its `finished` is set only if the job has nothing to do */
    const char *origin; /* the file that the run was loaded from, or NULL for a new run */
} Start;

/* Finds the run to resume, extend or begin, for the parameters `wanted`. Always free `start`. */
Outcome start_find(const Job *job, const Plan *wanted, Start *start);
void start_free(Start *start);

/* The report on standard error of how far a run has got, and how long it has left. */
typedef struct {
    const Simulation *simulation;
    const Plan *plan;
    const char *name;
    int64_t first_step;
    double started, next_draw;
    bool is_terminal, visible;
} Progress;

Progress progress_begin(const Simulation *simulation, const Plan *plan, const char *name);
void progress_draw(Progress *progress);

/* Clears the line of progress from a terminal, so that a message can be printed. */
void progress_erase(Progress *progress);
