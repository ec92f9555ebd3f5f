#include "pipeline/errors/check.h"

#include <stdlib.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/outcome.h"

static void finding_free(Finding *finding)
{
    free(finding->place);
    free(finding->fault);
    free(finding->advice);
}

/* Keeps in `kept` the finding that needs the larger cure, and leaves the other in `finding`. */
static void keep_largest(Report *kept, const Check *check, Finding *finding, const char *name)
{
    if (kept->check != NULL && finding->amount <= kept->finding.amount)
        return;
    const Finding earlier = kept->finding;
    free(kept->name);
    *kept = (Report){check, *finding, name != NULL ? memory_printf("%s", name) : NULL, kept->count};
    *finding = earlier;
}

/* One fault can mimic lesser ones, as a drift mimics autocorrelation. So once a fault is found,
 * checks for lesser ones are skipped; a list runs fastest with its gravest checks first. */
Status checks_run(Checklist list, Subject subject, Findings *findings)
{
    Status found = STATUS_OK;
    for (const Check *check = list.rows; check < list.rows + list.count; check++) {
        if ((check->needs & ~subject.traits) != 0 ||
            status_worse(check->status, subject.status) != check->status)
            continue;
        const double peers = subject.peers > 1 ? (double)subject.peers : 1;
        SCOPED(finding_free)
        Finding finding = check->test((CheckInput){subject.data, check->false_alarm / peers});
        if (!finding.is_found)
            continue;
        if (findings != NULL) {
            Report *kept = &findings->reports[check->status];
            kept->count += subject.name != NULL && found != check->status;
            keep_largest(kept, check, &finding, subject.name);
        }
        subject.status = found = check->status;
    }
    return subject.status;
}

Status checks_run_and_warn(Checklist list, Subject subject, const char *place)
{
    SCOPED(findings_free) Findings findings = {0};
    const Status status = checks_run(list, subject, &findings);
    findings_warn(&findings, status, place);
    return status;
}

const char *findings_advice(const Findings *findings, Status status)
{
    const Report *kept = &findings->reports[status];
    return kept->check == NULL || kept->finding.advice != NULL ? kept->finding.advice
                                                               : kept->check->advice;
}

void findings_warn(const Findings *findings, Status status, const char *place)
{
    const Report *kept = &findings->reports[status];
    const Finding *finding = &kept->finding;
    if (kept->check == NULL || (kept->check->fault == NULL && finding->fault == NULL))
        return;
    OWNED char *text = memory_printf("%s: %s", finding->place != NULL ? finding->place : place,
                                     finding->fault != NULL ? finding->fault : kept->check->fault);
    if (kept->name != NULL)
        memory_append(&text, ", in %s", kept->name);
    if (kept->name != NULL && kept->count > 1)
        memory_append(&text, " and %zu more", kept->count - 1);
    warning("%s; %s", text, findings_advice(findings, status));
}

void findings_free(Findings *findings)
{
    for (Report *kept = findings->reports; kept < findings->reports + STATUS_COUNT; kept++) {
        finding_free(&kept->finding);
        free(kept->name);
    }
}
