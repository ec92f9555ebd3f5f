#include "pipeline/sim/start.h"

#include <inttypes.h>
#include <unistd.h>

#include "kernel/run/simulation.h"
#include "pipeline/base/output.h"
#include "pipeline/sim/machine.h"

/* Takes over what the first run settled: its blocks, and whatever the spec leaves automatic. */
static Plan inherit(const Plan *wanted, const Plan *draft, const Plan *first)
{
    Plan plan = *wanted;
    if (draft->chains == PLAN_AUTOMATIC)
        plan.chains = first->chains;
    if (draft->thermalize == PLAN_AUTOMATIC)
        plan.thermalize = first->thermalize;
    plan.sweeps = first->sweeps;
    plan.blocks = first->blocks;
    return plan;
}

/* Loads the finished run, and turns the spec's plan into that of the longer one. */
static Outcome load_first(const Job *job, const Plan *draft, Plan *plan, Start *start)
{
    if (!output_exists(job->output))
        return bad_input("%s: there is no finished run to extend", job->output);
    const Outcome outcome = runfile_load(job->output, &start->run);
    if (outcome != DONE)
        return outcome;
    start->origin = job->output;
    const int64_t sweeps = plan->sweeps;
    const Plan *first = &start->run.results.plan;
    *plan = inherit(plan, draft, first);
    KeyDifference difference;
    if (spec_differs(first, plan, KEYS_ALL, &difference))
        return bad_input("%s: cannot be extended: it has %s = %s, and the spec has %s", job->output,
                         difference.key, difference.first, difference.second);
    Refusal refusal;
    if (sweeps > plan->sweeps && !plan_extend(plan, sweeps, &refusal))
        return spec_refuse(job->spec, &refusal);
    start->run.finished = start->run.finished && plan->sweeps == first->sweeps;
    return DONE;
}

/* Whether the checkpoint is that of the run to be extended, whose process was killed between
 * writing the finished file and tidying up. */
static bool is_outlived(const Run *saved, const Start *start)
{
    KeyDifference difference;
    return start->origin != NULL &&
           !spec_differs(&saved->results.plan, &start->run.results.plan, KEYS_ALL, &difference);
}

static Outcome check_checkpoint(const Job *job, const Plan *plan, uint64_t fingerprint,
                                const Run *saved)
{
    KeyDifference difference;
    if (spec_differs(&saved->results.plan, plan, KEYS_ALL, &difference))
        return bad_input("%s: belongs to another run: it has %s = %s, and the spec has %s%s",
                         job->checkpoint, difference.key, difference.first, difference.second,
                         job->mode == JOB_KEEP     ? "; --force starts afresh"
                         : job->mode == JOB_EXTEND ? "; finish that run, or remove the checkpoint"
                                                   : "");
    if (job->mode == JOB_REPLACE && saved->fingerprint != fingerprint)
        return bad_input("%s: begun by a release whose chains differ", job->checkpoint);
    return DONE;
}

/* Puts the checkpoint, if it serves, in place of what `start` holds. */
static Outcome load_checkpoint(const Job *job, const Plan *plan, uint64_t fingerprint, Start *start)
{
    Run saved;
    Outcome outcome = runfile_load(job->checkpoint, &saved);
    if (outcome == DONE && is_outlived(&saved, start)) {
        unlink(job->checkpoint);
    } else if (outcome == DONE) {
        outcome = check_checkpoint(job, plan, fingerprint, &saved);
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

static Outcome prepare_results(const Job *job, const Plan *plan, Start *start)
{
    Results *results = &start->run.results;
    if (start->origin == job->output)
        report("", "%s: extending from %" PRId64 " to %" PRId64 " sweeps, in %d blocks",
               job->output, results->plan.sweeps, plan->sweeps, plan->blocks);
    if ((start->origin == NULL && !results_create(results, plan)) ||
        (start->origin == job->output && !results_extend(results, plan)))
        return failure("%s: out of memory", job->output);
    return DONE;
}

Outcome start_find(const Job *job, const Plan *wanted, Start *start)
{
    *start = (Start){0};
    if (job->mode == JOB_KEEP && output_exists(job->output))
        return bad_input("%s: exists already; --force replaces it, and --extend adds sweeps to it",
                         job->output);
    Plan plan = *wanted, draft;
    Outcome outcome = spec_point_draft(job->spec, 0, &draft);
    if (outcome == DONE && job->mode == JOB_EXTEND)
        outcome = load_first(job, &draft, &plan, start);
    if (outcome != DONE || start->run.finished)
        return outcome;
    Refusal refusal;
    if (!machine_holds(&plan, &refusal))
        return spec_refuse(job->spec, &refusal);

    uint64_t fingerprint = 0;
    const Fault found = simulation_fingerprint(plan.algorithm, &fingerprint);
    if (found != NO_FAULT)
        return failure("%s: %s", job->output, fault_text(found));
    if (output_exists(job->checkpoint))
        outcome = load_checkpoint(job, &plan, fingerprint, start);
    if (outcome != DONE)
        return outcome;
    if (start->origin != NULL && start->run.fingerprint != fingerprint)
        warning("%s: begun by a release whose chains differ; the run goes on, but will not have "
                "the numbers of a fresh one",
                start->origin);
    if (start->origin == NULL && plan.blocks != draft.blocks)
        report("", "%s: blocks is rounded up from %d to %d, a multiple of the %d chains",
               job->output, draft.blocks, plan.blocks, plan.chains);
    start->run.fingerprint = fingerprint;
    return prepare_results(job, &plan, start);
}
