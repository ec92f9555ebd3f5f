/* The one runner of checks. A check is a row of a table and one function, whether it looks at a
 * user's table, a run, a fit or a crossing. The gravest fault that is found becomes the status. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "pipeline/errors/status.h"

typedef struct {
    const void *subject; /* the data to test; each table of checks fixes their type */
    double false_alarm;  /* the probability with which this test may fault sound data */
} CheckInput;

/* What one test found. Its strings are from malloc, and replace the usual words unless NULL. */
typedef struct {
    bool is_found;
    size_t amount; /* the size of the cure, such as N in --bin N; the largest is reported */
    char *place, *fault, *advice;
} Finding;

typedef Finding Test(CheckInput in);

typedef struct {
    Status status;
    Test *test;
    double false_alarm;         /* false-alarm probability for all subjects together, or 0 */
    const char *fault, *advice; /* the two halves of the warning; no fault means no warning */
    uint32_t needs;             /* the check is skipped unless the subject has all these traits */
} Check;

typedef struct {
    const Check *rows;
    size_t count;
} Checklist;

/* clang-format off */
#define CHECKLIST(rows) {rows, sizeof(rows) / sizeof *(rows)}
/* clang-format on */

typedef struct {
    const void *data;
    Status status;    /* the status before the checks; lesser faults are not looked for */
    uint32_t traits;  /* bits that select the checks which apply; see Check.needs */
    size_t peers;     /* how many subjects share each check's false alarms, if more than one */
    const char *name; /* the subject's name in a warning, or NULL */
} Subject;

/* What is reported for one status, out of all the subjects that showed it. */
typedef struct {
    const Check *check; /* the check that failed; NULL if no subject showed this status */
    Finding finding;
    char *name;   /* the name of the subject with the reported finding */
    size_t count; /* the number of named subjects with this status */
} Report;

/* Collects the findings for any number of subjects. It starts as all zeros. */
typedef struct {
    Report reports[STATUS_COUNT];
} Findings;

/* Returns the gravest of the subject's status and those of the checks that it fails. `findings`
 * may be NULL. */
Status checks_run(Checklist list, Subject subject, Findings *findings);

/* Runs the checks on one subject, warns of the gravest fault, and returns the status. */
Status checks_run_and_warn(Checklist list, Subject subject, const char *place);

/* The cure for a status that was found, or NULL. */
const char *findings_advice(const Findings *findings, Status status);

/* If a check found `status`, warns "PLACE: FAULT, in NAME and N more; ADVICE". */
void findings_warn(const Findings *findings, Status status, const char *place);
void findings_free(Findings *findings);
