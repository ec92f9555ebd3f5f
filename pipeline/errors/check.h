/* The one runner of checks. A check is a row of a table and one function, whether it looks at a
 * user's table, a run, a fit or a crossing. The gravest fault that is found becomes the status. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "pipeline/errors/status.h"

typedef struct {
    const void *subject; /* of the type that the check's table is about */
    double false_alarm;  /* the probability with which this test may fault sound data */
} CheckInput;

/* What one test found. Its strings are from malloc, and replace the usual words unless NULL. */
typedef struct {
    bool is_found;
    size_t amount; /* the size of the cure, such as N in --bin N. The largest is the one reported */
    char *place, *fault, *advice;
} Finding;

typedef Finding Test(CheckInput in);

typedef struct {
    Status status;
    Test *test;
    double false_alarm;         /* for all peers of a subject together; 0 if noise plays no part */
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
    Status status;    /* what is known already. Lesser faults than this are not looked for */
    uint32_t traits;  /* bits whose meaning each table of checks defines */
    size_t peers;     /* how many subjects share each check's false alarms, if more than one */
    const char *name; /* for the warning, or NULL */
} Subject;

/* What is reported for one status, out of all the subjects that showed it. */
typedef struct {
    const Check *check; /* NULL if no subject showed this status */
    Finding finding;
    char *name;   /* of the subject with that finding */
    size_t count; /* of named subjects with this status */
} Report;

/* Collects the findings for any number of subjects. It starts as all zeros. */
typedef struct {
    Report reports[STATUS_COUNT];
} Findings;

/* Returns the gravest of the subject's status and those of the checks that it fails. `findings`
 * may be NULL. */
Status checks_run(Checklist list, Subject subject, Findings *findings);

/* The same for a lone subject, with a warning about the fault that decides its status. */
Status checks_run_and_warn(Checklist list, Subject subject, const char *place);

/* The cure for a status that was found, or NULL. */
const char *findings_advice(const Findings *findings, Status status);

/* If that status was found, warns "PLACE: FAULT, in NAME and N more; ADVICE". */
void findings_warn(const Findings *findings, Status status, const char *place);
void findings_free(Findings *findings);
