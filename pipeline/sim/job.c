#include "pipeline/sim/job.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/table.h"
#include "pipeline/base/version.h"
#include "pipeline/io/output.h"
#include "pipeline/sim/machine.h"
#include "pipeline/sim/progress.h"
#include "pipeline/sim/start.h"

/* Between two looks at the clock and the signals. */
static const double TURN_SECONDS = 0.2;

typedef struct {
    const Job *job;
    Run *run;
    Simulation *simulation;
    int64_t turn_steps;
    double steps; /* of all chains, in this process */
    double cpu_seconds;
} Work;

/* A hang-up stops the run too, except under nohup. */
static sigset_t stop_signals(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaddset(&signals, SIGHUP);
    return signals;
}

/* Threads inherit the mask. With SIGXFSZ and SIGPIPE blocked, a write fails and does not kill. */
static void block_signals(void)
{
    sigset_t signals = stop_signals();
    sigaddset(&signals, SIGXFSZ);
    sigaddset(&signals, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
}

static bool stop_requested(void)
{
    const sigset_t signals = stop_signals();
    return sigtimedwait(&signals, NULL, &(struct timespec){0}) > 0;
}

static Status kernel_verdict(const char *path, KernelStatus status)
{
    if (status == KERNEL_OK)
        return STATUS_OK;
    status_report("", "%s: %s", path, kernel_status_text(status));
    return status == KERNEL_BAD_STATE ? STATUS_BAD_INPUT : STATUS_FAILED;
}

static double percent_done(const Work *work)
{
    const double done = (double)simulation_steps_done(work->simulation);
    return 100 * done / (done + (double)simulation_steps_left(work->simulation));
}

static Status save(const Work *work, const char *path, OutputMode mode)
{
    Run run = *work->run;
    run.finished = simulation_steps_left(work->simulation) == 0;
    run.steps_done = simulation_steps_done(work->simulation);
    Status status =
        kernel_verdict(path, simulation_save(work->simulation, &run.state, &run.state_words));
    if (status != STATUS_OK)
        return status;
    char *bytes = NULL;
    size_t size = 0;
    status = runfile_encode(path, &run, &bytes, &size);
    free(run.state);
    if (status == STATUS_OK)
        status = output_write(path, bytes, size, mode);
    free(bytes);
    return status;
}

/* Advances, and sizes the next turn by the time that this one took. */
static Status take_turn(Work *work)
{
    const int64_t before = simulation_steps_done(work->simulation);
    const double started = machine_seconds(), cpu_started = machine_cpu_seconds();
    const KernelStatus status = simulation_advance(work->simulation, work->turn_steps);
    const double steps = (double)(simulation_steps_done(work->simulation) - before);
    work->cpu_seconds += machine_cpu_seconds() - cpu_started;
    work->steps += steps * work->run->results.plan.chains;
    const double growth = fmin(TURN_SECONDS, work->job->interval) / (machine_seconds() - started);
    work->turn_steps = 1 + (int64_t)(steps * fmin(growth, 16));
    return kernel_verdict(work->job->output, status);
}

static Status stop(const Work *work)
{
    const Job *job = work->job;
    if (save(work, job->checkpoint, OUTPUT_REPLACE) != STATUS_OK)
        return STATUS_FAILED;
    return failure("%s: stopped at %.1f%%; the same command resumes from %s", job->output,
                   percent_done(work), job->checkpoint);
}

static Status simulate(Work *work)
{
    const Job *job = work->job;
    Progress progress = progress_begin(work->simulation, &work->run->results.plan);
    double due = machine_seconds() + job->interval;
    Status status = STATUS_OK;
    while (status == STATUS_OK && simulation_steps_left(work->simulation) > 0) {
        if (stop_requested()) {
            progress_erase(&progress);
            return stop(work);
        }
        if (work->steps > 0 && machine_seconds() >= due) {
            progress_erase(&progress);
            /* The disk may have room again by the next time, and the work in memory is good. */
            if (save(work, job->checkpoint, OUTPUT_REPLACE) != STATUS_OK)
                warning("%s: going on without this checkpoint", job->output);
            due = machine_seconds() + job->interval;
        }
        status = take_turn(work);
        progress_draw(&progress);
    }
    progress_erase(&progress);
    return status;
}

static Status write_timing(const Work *work)
{
    char *text = memory_printf("# worm-sim, wormcorr %s\nsteps\tcpu_seconds\n%.0f\t%s\n",
                               version_text, work->steps, real_text(work->cpu_seconds).text);
    const Status status = output_write(work->job->timing, text, strlen(text), OUTPUT_REPLACE);
    free(text);
    return status;
}

/* The timing comes first, so that a finished run has one, but its failure must not lose the run. */
static Status finish(const Work *work)
{
    const Job *job = work->job;
    const Status timed = job->timing != NULL ? write_timing(work) : STATUS_OK;
    const Status saved =
        save(work, job->output, job->mode == JOB_KEEP ? OUTPUT_NEW : OUTPUT_REPLACE);
    if (saved != STATUS_OK)
        return saved;
    unlink(job->checkpoint);
    return timed;
}

static Status restore(const Work *work, const char *origin)
{
    Run *run = work->run;
    const Status status =
        kernel_verdict(origin, simulation_restore(work->simulation, run->state, run->state_words));
    free(run->state);
    run->state = NULL;
    if (status == STATUS_OK && origin == work->job->checkpoint)
        status_report("", "%s: resuming at %.1f%%", work->job->output, percent_done(work));
    return status;
}

/* A checkpoint stays until its successor is whole, so there must be room for two files. */
static Status probe(const Job *job, const Plan *plan)
{
    const int32_t copies = output_exists(job->checkpoint) ? 1 : 2;
    Status status = output_probe(job->output, runfile_size(plan), copies);
    if (status == STATUS_OK)
        status = output_probe(job->checkpoint, 1, 1);
    if (status == STATUS_OK && job->timing != NULL)
        status = output_probe(job->timing, 1, 1);
    return status;
}

static Status run_from(const Job *job, Start *start)
{
    const Plan *plan = &start->run.results.plan;
    if (start->run.finished) {
        status_report("", "%s: has %" PRId64 " sweeps already", job->output, plan->sweeps);
        return STATUS_OK;
    }
    Work work = {.job = job, .run = &start->run, .turn_steps = 1};
    Status status = probe(job, plan);
    if (status == STATUS_OK)
        status = kernel_verdict(job->output, simulation_create(&work.simulation, &work.run->results,
                                                               job->isa, job->threads));
    if (status != STATUS_OK)
        return status;
    if (start->origin != NULL)
        status = restore(&work, start->origin);
    if (status == STATUS_OK)
        status = simulate(&work);
    if (status == STATUS_OK)
        status = finish(&work);
    simulation_free(work.simulation);
    return status;
}

static void sweep(const Job *job)
{
    output_sweep(job->output);
    output_sweep(job->checkpoint);
    if (job->timing != NULL)
        output_sweep(job->timing);
}

Status job_run(const Job *job)
{
    Plan plan;
    Status status = spec_single_plan(job->spec, &plan);
    if (status != STATUS_OK)
        return status;
    block_signals();
    OutputLock lock;
    status = output_lock(&lock, job->output);
    if (status != STATUS_OK)
        return status;
    /* Without a lock, a temporary file may belong to a living process until the run is finished. */
    if (lock.held)
        sweep(job);
    Start start;
    status = start_find(job, &plan, &start);
    if (status == STATUS_OK)
        status = run_from(job, &start);
    if (status == STATUS_OK && !lock.held)
        sweep(job);
    run_free(&start.run);
    output_unlock(&lock);
    return status;
}
