/* Runs the table of checks, keeps what they find, and tells it. */
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/checks/health.h"

static void finding_free(Finding *finding)
{
    free(finding->place);
    free(finding->detail);
}

/* Keeps the finding that asks for the most. */
static void record(Symptom *symptom, const Check *check, Finding finding, const char *name)
{
    if (symptom->check != NULL && finding.amount <= symptom->finding.amount) {
        finding_free(&finding);
        return;
    }
    finding_free(&symptom->finding);
    free(symptom->first);
    *symptom = (Symptom){check, finding, memory_printf("%s", name), symptom->count};
}

/* One fault passes for many lesser ones, as a drift does for autocorrelation. So once a fault is
 * found, those that it would hide are not sought. */
static Status run_checks(Health *health, History history, const char *name)
{
    const bool of_inputs = history.values == NULL;
    const uint32_t subject =
        (ensemble_plan(health->dataset->ensemble) != NULL ? OF_RUNS : OF_TABLES) |
        (health->bin > 0 ? OF_JACKKNIFE : OF_GAMMA);
    Status status = STATUS_OK;
    history.bin = health->bin;
    for (const Check *check = checks; check->test != NULL; check++) {
        if ((check->scope == SCOPE_INPUTS) != of_inputs || (check->only & ~subject) ||
            status_worse(check->status, status_worse(status, health->common)) != check->status)
            continue;
        history.false_alarm = check->false_alarm / (of_inputs ? 1 : (double)health->tested);
        const Finding finding = check->test(&history);
        if (!finding.is_found)
            continue;
        Symptom *symptom = &health->symptoms[check->status];
        symptom->count += !of_inputs && status != check->status;
        record(symptom, check, finding, name);
        status = check->status;
        if (check->scope <= health->shared)
            health->common = status;
    }
    return status;
}

Health health_begin(const Dataset *dataset, size_t bin, Scope shared, size_t tested)
{
    Health health = {dataset, bin,
                     .statuses = memory_allocate(dataset->catalog.width, sizeof(Status)),
                     .shared = shared, .tested = tested};
    run_checks(&health, (History){.dataset = dataset}, "");
    return health;
}

void health_check(Health *health, size_t value, History history, const char *name)
{
    if (history.values != NULL)
        health->statuses[value] = run_checks(health, history, name);
}

void health_end(Health *health)
{
    for (size_t i = 0; i < health->dataset->catalog.width; i++)
        health->statuses[i] = status_worse(status_worse(health->statuses[i], health->common),
                                           health->dataset->statuses[i]);
}

void health_free(Health *health)
{
    for (Status status = 0; status < STATUS_COUNT; status++) {
        finding_free(&health->symptoms[status].finding);
        free(health->symptoms[status].first);
    }
    jackknife_free(&health->all);
    free(health->statuses);
}

static void append_skip(char **text, const Dataset *dataset, size_t rows)
{
    const bool helps = rows > 0 && rows < chains_longest(dataset->chains);
    if (helps)
        memory_append(text, "try --skip %zu", dataset->ensemble->skip + rows);
    else
        memory_append(text, "no --skip will help; ");
    if (ensemble_plan(dataset->ensemble) == NULL)
        memory_append(text, "%s", helps ? "" : "the chains must run longer");
    else if (dataset->foresight.thermalize > 0)
        memory_append(text, "%srun with thermalize = %.0f", helps ? ", or " : "",
                      dataset->foresight.thermalize);
    else
        memory_append(text, "%srun with a larger thermalize", helps ? ", or " : "");
}

/* Whether the words go on with that name, which they then leave behind. */
static bool takes(const char **words, const char *name)
{
    const bool matches = strncmp(*words, name, strlen(name)) == 0;
    *words += matches ? strlen(name) : 0;
    return matches;
}

static void warn_of(const Dataset *dataset, const Symptom *symptom)
{
    const Ensemble *ensemble = dataset->ensemble;
    const Finding *finding = &symptom->finding;
    OWNED char *words = memory_printf("%s; %s", symptom->check->fault, symptom->check->advice);
    OWNED char *text = NULL;
    for (const char *rest = words; *rest != '\0';)
        if (takes(&rest, "$values"))
            memory_append(&text, symptom->count > 1 ? "%s and %zu more" : "%s%.0zu", symptom->first,
                          symptom->count - 1);
        else if (takes(&rest, "$rows"))
            memory_append(&text, "%ss", ensemble->kind->row);
        else if (takes(&rest, "$amount"))
            memory_append(&text, "%zu", finding->amount);
        else if (takes(&rest, "$detail"))
            memory_append(&text, "%s", finding->detail);
        else if (takes(&rest, "$skip"))
            append_skip(&text, dataset, finding->amount);
        else
            memory_append(&text, "%c", *rest++);
    warning("%s: %s", finding->place != NULL ? finding->place : ensemble->name, text);
}

void health_advise(const Health *health)
{
    bool is_shown[STATUS_COUNT] = {0};
    for (size_t i = 0; i < health->dataset->catalog.width; i++)
        is_shown[health->statuses[i]] = true;
    for (const Check *check = checks; check->test != NULL; check++)
        if (is_shown[check->status] && health->symptoms[check->status].check == check)
            warn_of(health->dataset, &health->symptoms[check->status]);
    if (health->bin > 0)
        support_warn(health->dataset);
}
