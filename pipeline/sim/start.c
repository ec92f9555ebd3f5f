/* Decides whether a job resumes a checkpoint, extends a finished run, or starts afresh. */
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/output.h"
#include "pipeline/sim/job.h"
#include "pipeline/sim/machine.h"

/* The first key in which a stored run differs from the wanted one, or NULL. Keys that are `auto` in
 * the spec (`draft`) are ignored, since their values depend on the sweeps and on the release. */
static const Key *difference(const Plan *stored, const Plan *wanted, const Plan *draft)
{
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++) {
        const bool is_rounded = key == &plan_keys[KEY_blocks] && stored->chains != wanted->chains;
        if (key_differs(key, stored, wanted) && !is_rounded &&
            strcmp(key_get(key, draft).text, "auto") != 0)
            return key;
    }
    return NULL;
}

static Plan with_length(Plan plan, const Plan *other)
{
    plan.sweeps = other->sweeps;
    plan.blocks = other->blocks;
    return plan;
}

/* Loads the run to be extended, and sets `plan` to that of the longer run. If the run is long
 * enough already, start->run.finished stays true. */
static Outcome load_finished(const Job *job, const Plan *draft, Plan *plan, Start *start)
{
    const char *path = job->first == NULL || output_exists(job->output) ? job->output : job->first;
    if (!output_exists(path))
        return bad_input("%s: there is no finished run to extend", path);
    TRY(runfile_load(path, &start->run));
    start->origin = path;
    const Plan *first = &start->run.results.plan;
    *plan = with_length(*plan, first);
    const Key *key = difference(first, plan, draft);
    if (key != NULL)
        return bad_input("%s: cannot be extended: it has %s = %s, and the spec has %s", path,
                         key->name, key_get(key, first).text, key_get(key, plan).text);
    Stage stage = {.sweeps = draft->sweeps};
    if (job->goal != NULL && start->run.finished && first->sweeps >= draft->sweeps)
        TRY(goal_next_stage(job->goal, path, draft->sweeps, job->isa, &stage));
    start->run.finished = start->run.finished && stage.sweeps <= first->sweeps;
    if (start->run.finished && job->goal == NULL)
        report("", "%s: has %" PRId64 " sweeps already", path, first->sweeps);

    Refusal refusal;
    *plan = stage.is_afresh ? with_length(*draft, first) : *first;
    if (stage.is_afresh)
        plan->sweeps = stage.sweeps;
    const bool is_planned = stage.is_afresh ? plan_complete(plan, &refusal)
                                            : stage.sweeps <= first->sweeps ||
                                                  plan_extend(plan, stage.sweeps, &refusal);
    return is_planned ? DONE : spec_refuse(job->spec, &refusal);
}

/* Whether the checkpoint merely duplicates the finished run that is to be extended. That happens if
 * a process was killed after writing the run file, but before removing the checkpoint. */
static bool is_left_over(const Plan *saved, const Start *start)
{
    return start->origin != NULL &&
           spec_difference(saved, &start->run.results.plan, KEYS_ALL) == NULL;
}

/* Whether the checkpoint belongs to another stage of the same --until: a stage shorter than the one
 * now planned or, under --force, any stage after the first. */
static bool is_other_stage(const Job *job, const Plan *saved, const Plan *wanted,
                           const Start *start)
{
    if (job->goal == NULL || !output_exists(job->output))
        return false;
    return job->mode == JOB_REPLACE
               ? saved->sweeps > wanted->sweeps
               : saved->sweeps > start->run.results.plan.sweeps && saved->sweeps < wanted->sweeps;
}

/* Refuses a checkpoint of another run. --force asks for the numbers of a fresh run, so then the
 * automatic keys and the fingerprint must match too. */
static Outcome check_checkpoint(const Job *job, const Plan *draft, const Plan *wanted,
                                const Fingerprint *fingerprint, const Run *saved,
                                const Start *start)
{
    const Plan *stored = &saved->results.plan;
    const bool is_stage = is_other_stage(job, stored, wanted, start);
    const Plan plan = is_stage ? with_length(*wanted, stored) : *wanted;
    const Key *key = difference(stored, &plan, is_stage || job->mode == JOB_KEEP ? draft : &plan);
    if (key != NULL)
        return bad_input("%s: belongs to another run: it has %s = %s, and the spec has %s%s",
                         job->checkpoint, key->name, key_get(key, stored).text,
                         key_get(key, &plan).text,
                         job->mode == JOB_KEEP     ? "; --force starts afresh"
                         : job->mode == JOB_EXTEND ? "; finish that run, or remove the checkpoint"
                                                   : "");
    if (job->mode == JOB_REPLACE && fingerprint_differs(&saved->fingerprint, fingerprint))
        return bad_input("%s: begun by a release whose chains differ", job->checkpoint);
    return DONE;
}

/* Replaces the run in `start` by the checkpoint, if the checkpoint belongs to this job. */
static Outcome load_checkpoint(const Job *job, const Plan *draft, const Plan *wanted,
                               const Fingerprint *fingerprint, Start *start)
{
    Run saved;
    Outcome outcome = runfile_load(job->checkpoint, &saved);
    if (outcome == DONE && is_left_over(&saved.results.plan, start)) {
        unlink(job->checkpoint);
    } else if (outcome == DONE) {
        outcome = check_checkpoint(job, draft, wanted, fingerprint, &saved, start);
        if (outcome == DONE) {
            run_free(&start->run);
            *start = (Start){saved, job->checkpoint};
            start->run.finished = false;
            return DONE;
        }
    }
    run_free(&saved);
    if (outcome != BAD_INPUT || job->mode != JOB_REPLACE)
        return outcome;
    warning("%s: starting afresh, because of --force", job->output);
    return DONE;
}

/* Allocates the run's blocks of results. An extended run keeps its blocks if their length is
 * unchanged, and otherwise starts afresh. */
static Outcome prepare_results(const Job *job, const Plan *draft, const Plan *plan, Start *start)
{
    Results *results = &start->run.results;
    if (start->origin == NULL && plan->blocks != draft->blocks)
        report("", "%s: blocks is rounded up from %d to %d, a multiple of the %d chains",
               job->output, draft->blocks, plan->blocks, plan->chains);
    if (start->origin != NULL && plan_block_steps(plan) != plan_block_steps(&results->plan)) {
        report("", "%s: running %" PRId64 " sweeps from the start, in %d longer blocks",
               job->output, plan->sweeps, plan->blocks);
        run_free(&start->run);
        start->origin = NULL;
    }
    if (start->origin != NULL)
        report("", "%s: extending from %" PRId64 " to %" PRId64 " sweeps, in %d blocks",
               job->output, results->plan.sweeps, plan->sweeps, plan->blocks);
    const bool has_room =
        start->origin != NULL ? results_extend(results, plan) : results_create(results, plan);
    return has_room ? DONE : failure("%s: out of memory", job->output);
}

Outcome start_find(const Job *job, const Plan *wanted, Start *start)
{
    *start = (Start){0};
    if (job->mode == JOB_KEEP && output_exists(job->output))
        return bad_input("%s: exists already; --force replaces it, and --extend adds sweeps to it",
                         job->output);
    Plan plan = *wanted, draft;
    TRY(spec_point_draft(job->spec, 0, &draft));
    TRY(job->mode == JOB_EXTEND ? load_finished(job, &draft, &plan, start) : DONE);
    if (start->run.finished)
        return DONE;
    Refusal refusal;
    if (!machine_holds(&plan, &refusal))
        return spec_refuse(job->spec, &refusal);

    Fingerprint fingerprint;
    SCOPED(probe_cache_free) ProbeCache cache = {0};
    TRY(fingerprint_find(&plan, &cache, &fingerprint));
    if (output_exists(job->checkpoint))
        TRY(load_checkpoint(job, &draft, &plan, &fingerprint, start));
    if (start->origin != job->checkpoint)
        TRY(prepare_results(job, &draft, &plan, start));
    const char *fault = plan_known_fault(&start->run.results.plan);
    if (fault != NULL)
        warning("%s: %s; the run goes on, but will never be ok, so start it afresh with --force",
                start->origin, fault);
    else if (fingerprint_differs(&start->run.fingerprint, &fingerprint))
        warning("%s: begun by a release whose chains differ; the run goes on, but will not have "
                "the numbers of a fresh one",
                start->origin);
    return fingerprint_find(&start->run.results.plan, &cache, &start->run.fingerprint);
}

void start_free(Start *start)
{
    run_free(&start->run);
}
