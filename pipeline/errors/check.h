/* Runs the checks that give a result its status. Each check is a Check struct with a test function.
 * The gravest fault found becomes the status. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "pipeline/errors/status.h"

typedef struct {
    const void *subject; /* what is tested; each Checklist fixes the type */
    double false_alarm;  /* the accepted probability of flagging sound data */
} CheckInput;

/* What one test found. Its strings are from malloc; unless NULL, they replace the warning's default
 * text. */
typedef struct {
    bool is_found;
    size_t amount; /* the size of the cure, such as N in --bin N; the largest is reported */
    char *place, *fault, *advice;
} Finding;

typedef Finding Test(CheckInput in);

typedef struct {
    Status status;
    Test *test;
    double false_alarm;         /* probability of flagging any sound data, or 0 */
    const char *fault, *advice; /* the warning's problem and cure; a NULL `fault` is silent */
    uint64_t needs;             /* the bits of Subject.traits that the check requires */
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
    size_t peers;     /* the number of like data sets tested; divides each `false_alarm` */
    const char *name; /* what a warning calls `data`, or NULL */
} Subject;

/* The warning for one status, which sums up all the data that got this status. */
typedef struct {
    const Check *check; /* the check that failed; NULL if none gave this status */
    Finding finding;
    char *name;   /* the name of the data that gave `finding` */
    size_t count; /* how many named pieces of data got this status */
} Report;

/* The failed checks, by status, over many calls of checks_run(). Initialise to all zeros. */
typedef struct {
    Report reports[STATUS_COUNT];
} Findings;

/* Runs the checks in `list` on subject.data. Returns the gravest of subject.status and the failed
 * checks' statuses. `findings` may be NULL. */
Status checks_run(Checklist list, Subject subject, Findings *findings);

/* Like checks_run(), and also prints a warning for the gravest fault. */
Status checks_run_and_warn(Checklist list, Subject subject, const char *place);

/* The cure for a status that was found, or NULL. */
const char *findings_advice(const Findings *findings, Status status);

/* If a check found `status`, warns "PLACE: FAULT, in NAME and N more; ADVICE". */
void findings_warn(const Findings *findings, Status status, const char *place);
void findings_free(Findings *findings);
