#include "pipeline/sim/job.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/output.h"
#include "pipeline/base/table.h"
#include "pipeline/sim/machine.h"

/* Seconds of simulation between two checks for signals: a stop feels immediate, and the threads
 * still seldom wait for each other. */
static const double POLL_SECONDS = 0.2;

typedef struct {
    const Job *job;
    Run *run;
    Simulation *simulation;
    int64_t poll_steps;
    double steps; /* Monte Carlo steps that this process has made, summed over the chains */
    double cpu_seconds;
} Work;

/* The signals that stop a run: SIGTERM, SIGINT, and SIGHUP unless nohup has it ignored. */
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

/* Forwards a signal to the main thread. Threads that a library such as OpenBLAS started before
 * main() do not block the signal, and may receive it. */
static void pass_to_main_thread(int signal)
{
    syscall(SYS_tgkill, getpid(), getpid(), signal);
}

/* Blocks the signals that stop a run, in this thread and those it starts, for stop_requested() to
 * poll. SIGXFSZ and SIGPIPE are blocked too, so that a bad write fails without killing us. */
static void catch_signals(void)
{
    const sigset_t stopping = stop_signals();
    sigset_t blocked = stopping;
    sigaddset(&blocked, SIGXFSZ);
    sigaddset(&blocked, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &blocked, NULL);
    const struct sigaction action = {.sa_handler = pass_to_main_thread, .sa_flags = SA_RESTART};
    for (int signal = 1; signal <= SIGTERM; signal++)
        if (sigismember(&stopping, signal))
            sigaction(signal, &action, NULL);
}

static bool stop_requested(void)
{
    const sigset_t signals = stop_signals();
    return sigtimedwait(&signals, NULL, &(struct timespec){0}) > 0;
}

static Outcome report_fault(const char *path, Fault fault)
{
    if (fault == NO_FAULT)
        return DONE;
    report("", "%s: %s", path, fault_text(fault));
    return fault == FAULT_STATE ? BAD_INPUT : FAILED;
}

static double percent_done(const Work *work)
{
    const double done = (double)simulation_steps_done(work->simulation);
    return 100 * done / (done + (double)simulation_steps_left(work->simulation));
}

static Outcome store(const Run *run, const char *path, OutputMode mode)
{
    OWNED char *bytes = NULL;
    size_t size = 0;
    TRY(runfile_encode(path, run, &bytes, &size));
    return output_write(path, bytes, size, mode);
}

static Outcome save(const Work *work, const char *path, OutputMode mode)
{
    Run run = *work->run;
    run.finished = simulation_steps_left(work->simulation) == 0;
    run.steps_done = simulation_steps_done(work->simulation);
    TRY(report_fault(path, simulation_save(work->simulation, &run.state, &run.state_words)));
    const Outcome outcome = store(&run, path, mode);
    free(run.state);
    return outcome;
}

/* Advances the chains, and scales the next number of steps to take POLL_SECONDS. The number grows
 * at most 16-fold, since a very short time is measured badly. */
static Outcome advance(Work *work)
{
    const int64_t before = simulation_steps_done(work->simulation);
    const double started = machine_seconds(), cpu_started = machine_cpu_seconds();
    const Fault fault = simulation_advance(work->simulation, work->poll_steps);
    const double steps = (double)(simulation_steps_done(work->simulation) - before);
    work->cpu_seconds += machine_cpu_seconds() - cpu_started;
    work->steps += steps * work->run->results.plan.chains;
    const double growth = fmin(POLL_SECONDS, work->job->interval) / (machine_seconds() - started);
    work->poll_steps = 1 + (int64_t)(steps * fmin(growth, 16));
    return report_fault(work->job->output, fault);
}

static Outcome stop(const Work *work)
{
    const Job *job = work->job;
    if (save(work, job->checkpoint, OUTPUT_REPLACE) != DONE)
        return FAILED;
    *job->is_stopped = true;
    return failure("%s: stopped at %.1f%%; the same command resumes from %s", job->output,
                   percent_done(work), job->checkpoint);
}

static Outcome simulate(Work *work)
{
    const Job *job = work->job;
    Progress progress = progress_begin(work->simulation, &work->run->results.plan, job->output);
    double due = machine_seconds() + job->interval;
    Outcome outcome = DONE;
    while (outcome == DONE && simulation_steps_left(work->simulation) > 0) {
        if (stop_requested()) {
            progress_erase(&progress);
            return stop(work);
        }
        if (work->steps > 0 && machine_seconds() >= due) {
            progress_erase(&progress);
            /* A failed checkpoint does not end the run: the disk may have room next time. */
            if (save(work, job->checkpoint, OUTPUT_REPLACE) != DONE)
                warning("%s: going on without this checkpoint", job->output);
            due = machine_seconds() + job->interval;
        }
        outcome = advance(work);
        progress_draw(&progress);
    }
    progress_erase(&progress);
    return outcome;
}

static Outcome write_timing(const Work *work)
{
    OWNED char *text = memory_printf("# worm-sim, wormcorr %s\nsteps\tcpu_seconds\n%.0f\t%s\n",
                                     version_text, work->steps, real_text(work->cpu_seconds).text);
    return output_write(work->job->timing, text, strlen(text), OUTPUT_REPLACE);
}

static void report_search(const Job *job, const Results *results)
{
    const Plan found = {.model = results->model};
    const Key *key = plan_sought(&results->plan);
    if (action_of(&results->model)->tuner->has_missed(results))
        warning("%s: the search fell short: at %s = %s, %s; run with a larger thermalize",
                job->output, key->name, key_get(key, &found).text,
                results->plan.find_source ? "one pair of monomers is not twice as likely as none"
                                          : "the two charges are not equally likely");
}

/* Writes the timing file and then the run file, so that every finished run has a timing. The run is
 * saved even if the timing could not be. */
static Outcome finish(const Work *work)
{
    const Job *job = work->job;
    const Outcome timed = job->timing != NULL ? write_timing(work) : DONE;
    TRY(save(work, job->output, job->mode == JOB_KEEP ? OUTPUT_NEW : OUTPUT_REPLACE));
    unlink(job->checkpoint);
    if (plan_sought(&work->run->results.plan) != NULL)
        report_search(job, &work->run->results);
    return timed;
}

static Outcome restore(const Work *work, const char *origin)
{
    Run *run = work->run;
    const Outcome outcome =
        report_fault(origin, simulation_restore(work->simulation, run->state, run->state_words));
    free(run->state);
    run->state = NULL;
    if (outcome == DONE && origin == work->job->checkpoint)
        report("", "%s: resuming at %.1f%%", work->job->output, percent_done(work));
    return outcome;
}

/* Checks that the outputs can be written. An old checkpoint stays until the new one is whole, so
 * the disk must hold two run files. */
static Outcome check_room(const Job *job, const Plan *plan)
{
    const int32_t copies = output_exists(job->checkpoint) ? 1 : 2;
    TRY(output_probe(job->output, runfile_size(plan), copies));
    TRY(output_probe(job->checkpoint, 1, 1));
    return job->timing != NULL ? output_probe(job->timing, 1, 1) : DONE;
}

static void advise(const Job *job, const Plan *plan)
{
    const int32_t teams = simulation_teams(plan), threads = job->threads;
    if (job->threads > teams)
        report("", "%s: uses %d of the %d threads; chains = %d would use all", job->output, teams,
               threads,
               threads * action_of(&plan->model)->samplers[plan->algorithm]->team_size(plan));
    const double needed = action_of(&plan->model)->expect(plan).thermalize;
    if (needed > (double)plan->thermalize + 1)
        warning("%s: thermalize = %" PRId64 " is too short for so many lines; it takes about %.0f",
                job->output, plan->thermalize, ceil(needed));
}

static Outcome run_from(Work *work, Start *start)
{
    const Job *job = work->job;
    work->run = &start->run;
    if (work->steps == 0)
        advise(job, &start->run.results.plan);
    TRY(check_room(job, &start->run.results.plan));
    TRY(report_fault(job->output,
                     simulation_create(&work->simulation, &start->run.results, job->isa,
                                       job->threads > 0 ? job->threads : machine_cores())));
    Outcome outcome = start->origin != NULL ? restore(work, start->origin) : DONE;
    if (outcome == DONE)
        outcome = simulate(work);
    if (outcome == DONE)
        outcome = finish(work);
    simulation_free(work->simulation);
    return outcome;
}

/* Runs once, or under --until extends the run until its goal is reached. Each extension starts from
 * the file that the last one wrote, just as a new process would. */
static Outcome run_stages(Job job, const Plan *plan)
{
    if (job.goal != NULL && job.mode == JOB_KEEP && output_exists(job.output))
        job.mode = JOB_EXTEND;
    for (Work work = {.job = &job, .poll_steps = 1};; job.mode = JOB_EXTEND) {
        SCOPED(start_free) Start start;
        TRY(start_find(&job, plan, &start));
        if (start.run.finished)
            return start.origin == job.output ? DONE : store(&start.run, job.output, OUTPUT_NEW);
        TRY(run_from(&work, &start));
        if (job.goal == NULL)
            return DONE;
    }
}

static void remove_leftovers(const Job *job)
{
    output_sweep(job->output);
    output_sweep(job->checkpoint);
    if (job->timing != NULL)
        output_sweep(job->timing);
}

Outcome job_run(const Job *job)
{
    Plan plan;
    TRY(spec_single_plan(job->spec, &plan));
    if (job->goal != NULL)
        TRY(goal_check(job->goal, &plan, job->output));
    catch_signals();
    OutputLock lock;
    TRY(output_lock(&lock, job->output));
    /* Remove the temporary files of killed jobs. Without the lock they may belong to a running
     * process, so they are then removed only after the run. */
    if (lock.held)
        remove_leftovers(job);
    const Outcome outcome = run_stages(*job, &plan);
    if (outcome == DONE && !lock.held)
        remove_leftovers(job);
    output_unlock(&lock);
    return outcome;
}
