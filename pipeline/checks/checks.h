/* The checks on data: each is a row of the table in checks.c, and one function on a History. */
#pragma once

#include "pipeline/checks/history.h"

/* An amount that is more than the data have. */
#define NO_CURE SIZE_MAX

typedef struct {
    bool is_found;
    size_t amount; /* of the cure, in rows. Of findings with one status, the largest is told */
    char *place;   /* from malloc, where the fault has a closer one than the ensemble */
    char *detail;  /* from malloc, for the row's words; or NULL */
} Finding;

typedef Finding Test(const History *history);

typedef enum {
    SCOPE_INPUTS,  /* a fault of the data set, which is tested once, on a history with no values */
    SCOPE_CHAIN,   /* it shows in one quantity, but tells on the chain that made all of them */
    SCOPE_QUANTITY /* it may spare the other quantities */
} Scope;

/* What an examination is of. */
typedef enum { OF_RUNS = 1, OF_TABLES = 2, OF_JACKKNIFE = 4, OF_GAMMA = 8 } Subject;

typedef struct {
    Status status; /* whose gravity is in status.h */
    Scope scope;
    uint32_t only; /* the Subjects that it needs */
    /* On healthy data, however many quantities are tested; 0 if noise has no part in the test. */
    double false_alarm;
    Test *test;
    /* The warning. $values are those at fault, $rows is "rows" or "blocks", $amount and $detail are
     * the finding's, and $skip says how to leave out that amount. */
    const char *fault, *advice;
} Check;

/* The gravest first, up to a row with no test. */
extern const Check checks[];

/* Those of thermalisation, in drift.c, and of users' tables, in suspects.c. */
Test drift_foreseen, drift_in_sum_rules, drift_between_starts, drift_from_far, drift_of_all_chains,
    drift_of_first_rows;
Test suspects_frozen, suspects_resampled, suspects_outlier;

/* The shortest independent bins, for an autocorrelation that is significant. */
size_t checks_bin(const History *history);

/* With fewer independent bins than this, an error is too rough to trust. */
enum { FEWEST_BINS = 8 };
