#include "pipeline/stats/ensemble.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/table.h"
#include "pipeline/runfile/runfile.h"
#include "pipeline/spec/spec.h"

typedef enum { ACCEPT_ANY_INPUT, ACCEPT_RUNS, ACCEPT_ANY_SOURCE } Accept;

static Outcome compare_runs(const Replica *earlier, const Replica *later, Accept accept)
{
    const Plan *first = &earlier->results.plan;
    Plan second = later->results.plan;
    const bool same_source = first->model.source == second.model.source;
    if (accept == ACCEPT_ANY_SOURCE)
        second.model.source = first->model.source;
    KeyDifference difference;
    if (spec_differs(first, &second, accept == ACCEPT_ANY_SOURCE ? KEYS_PHYSICS : KEYS_METHOD,
                     &difference))
        return bad_input("%s: not a replica of %s: %s is %s here and %s there", later->name,
                         earlier->name, difference.key, difference.second, difference.first);
    if (same_source && first->seed == second.seed)
        return bad_input("%s: not independent of %s: it is the same run, or one with the same "
                         "seed, %" PRIu64,
                         later->name, earlier->name, first->seed);
    return DONE;
}

static Outcome compare_tables(const Replica *earlier, const Replica *later)
{
    const Samples *first = &earlier->samples, *second = &later->samples;
    if (first->columns != second->columns)
        return bad_input("%s: not a replica of %s: the number of columns is %zu here and %zu there",
                         later->name, earlier->name, second->columns, first->columns);
    for (size_t i = 0; first->names != NULL && second->names != NULL && i < first->columns; i++)
        if (strcmp(first->names[i], second->names[i]) != 0)
            return bad_input("%s: not a replica of %s: column %zu is \"%s\" here and \"%s\" there",
                             later->name, earlier->name, i + 1, second->names[i], first->names[i]);
    const size_t rows = first->rows < second->rows ? first->rows : second->rows;
    if (memcmp(first->values, second->values, rows * first->columns * sizeof(double)) == 0)
        return bad_input("%s: not independent of %s: their first %zu rows are the same",
                         later->name, earlier->name, rows);
    return DONE;
}

static Outcome read_replica(Replica *replica, const char *path, bool is_run,
                            const SampleFormat *format)
{
    replica->name = strcmp(path, "-") == 0 ? "standard input" : path;
    return is_run ? runfile_read(path, &replica->results)
                  : samples_read(path, format, &replica->samples);
}

static Outcome check_run_format(const Replica *run, const SampleFormat *format)
{
    if (format->tag != NULL || format->first_column != 0 || format->point != 0)
        return bad_input("%s: a run file, but --tag, --columns and --decimal are for text tables",
                         run->name);
    const size_t blocks = (size_t)plan_chain_blocks(&run->results.plan);
    if (format->skip >= blocks)
        return bad_input("%s: --skip %zu leaves nothing, since each chain has %zu blocks",
                         run->name, format->skip, blocks);
    return DONE;
}

static Outcome add_replica(Ensemble *ensemble, const char *path, const SampleFormat *format,
                           Accept accept)
{
    const bool is_run = accept != ACCEPT_ANY_INPUT || runfile_recognize(path);
    Replica *replica = &ensemble->replicas[ensemble->count];
    Outcome outcome = read_replica(replica, path, is_run, format);
    if (outcome != DONE)
        return outcome;
    if (ensemble->count++ == 0)
        ensemble->is_runs = is_run;
    if (is_run != ensemble->is_runs)
        return bad_input("%s: not a replica of %s: one is a run file and the other a text table",
                         replica->name, ensemble->replicas->name);
    if (is_run)
        outcome = check_run_format(replica, format);
    for (const Replica *other = ensemble->replicas; other < replica && outcome == DONE; other++)
        outcome = is_run ? compare_runs(other, replica, accept) : compare_tables(other, replica);
    return outcome;
}

static Outcome read_operands(Ensemble *ensemble, const Arguments *arguments,
                             const SampleFormat *format, Accept accept)
{
    if (arguments->operand_count == 0)
        arguments_reject(arguments, "%s",
                         accept == ACCEPT_ANY_INPUT
                             ? "needs a run file, a text table, or - for standard input"
                             : "needs a run file");
    size_t pipes = 0;
    for (size_t i = 0; i < arguments->operand_count; i++)
        pipes += strcmp(arguments->operands[i], "-") == 0;
    if (pipes > 1)
        arguments_reject(arguments, "standard input is given twice");

    *ensemble = (Ensemble){.replicas = memory_allocate(arguments->operand_count, sizeof(Replica)),
                           .skip = format->skip};
    Outcome outcome = DONE;
    for (size_t i = 0; i < arguments->operand_count && outcome == DONE; i++)
        outcome = add_replica(ensemble, arguments->operands[i], format, accept);
    if (outcome != DONE)
        ensemble_free(ensemble);
    return outcome;
}

Outcome ensemble_read(Ensemble *ensemble, const Arguments *arguments)
{
    const SampleFormat format = samples_format(arguments);
    return read_operands(ensemble, arguments, &format, ACCEPT_ANY_INPUT);
}

Outcome ensemble_read_sources(Ensemble *ensemble, const Arguments *arguments)
{
    return read_operands(ensemble, arguments, &(SampleFormat){0}, ACCEPT_ANY_SOURCE);
}

Outcome ensemble_read_runs(Ensemble *ensemble, const Arguments *arguments, size_t skip)
{
    return read_operands(ensemble, arguments, &(SampleFormat){.skip = skip}, ACCEPT_RUNS);
}

void ensemble_free(Ensemble *ensemble)
{
    for (size_t i = 0; i < ensemble->count; i++) {
        Replica *replica = &ensemble->replicas[i];
        if (replica->samples.values != NULL)
            samples_free(&replica->samples);
        else
            results_free(&replica->results);
    }
    free(ensemble->replicas);
    *ensemble = (Ensemble){0};
}

const Plan *ensemble_plan(const Ensemble *ensemble)
{
    return ensemble->is_runs ? &ensemble->replicas->results.plan : NULL;
}

static void describe_runs(const Ensemble *ensemble)
{
    const Plan *plan = ensemble_plan(ensemble);
    const Model *model = &plan->model;
    bool one_source = true, one_algorithm = true;
    for (size_t i = 0; i < ensemble->count; i++) {
        one_source &= ensemble->replicas[i].results.plan.model.source == model->source;
        one_algorithm &= ensemble->replicas[i].results.plan.algorithm == plan->algorithm;
    }
    table_note("physics: d=%d ns=%d nt=%d kappa=%s lambda=%s mu=%s%s%s", model->d, model->ns,
               model->nt, real_text(model->kappa).text, real_text(model->lambda).text,
               real_text(model->mu).text, one_source ? " source=" : "",
               one_source ? real_text(model->source).text : "");
    table_note("method: algorithm=%s%s%s%s",
               one_algorithm ? algorithm_names[plan->algorithm] : "both",
               plan->spatial ? " spatial=yes" : "", plan->sum_q ? " sum_q=yes" : "",
               plan->flatten ? " flatten=yes" : "");
    for (size_t i = 0; i < ensemble->count; i++) {
        const Plan *run = &ensemble->replicas[i].results.plan;
        table_note("run: %s%s%sseed=%" PRIu64 " sweeps=%" PRId64 " blocks=%d chains=%d",
                   one_source ? "" : "source=", one_source ? "" : real_text(run->model.source).text,
                   one_source ? "" : " ", run->seed, run->sweeps, run->blocks, run->chains);
    }
}

void ensemble_describe(const Ensemble *ensemble)
{
    if (ensemble->is_runs)
        describe_runs(ensemble);
    for (size_t i = 0; !ensemble->is_runs && i < ensemble->count; i++) {
        const Replica *table = &ensemble->replicas[i];
        table_note("table: %s, %zu rows of %zu columns", basename(table->name), table->samples.rows,
                   table->samples.columns);
    }
    if (ensemble->skip > 0)
        table_note("skipped: the first %zu rows of each %s", ensemble->skip,
                   ensemble->is_runs ? "chain" : "table");
}
