/* The checks on Monte Carlo histories: thermalisation, autocorrelation, and agreement of replicas.
 */
#pragma once

#include "pipeline/data/history.h"
#include "pipeline/errors/gamma.h"
#include "pipeline/errors/sample_checks.h"

/* The value of Finding.amount for a fault that no option can cure. */
#define NO_CURE SIZE_MAX

/* The traits of a subject: what kind of input it is, and how its error is found. */
enum { OF_RUNS = 1, BY_JACKKNIFE = 2, BY_GAMMA = 4 };

/* What a check on a Monte Carlo history looks at. */
typedef struct {
    const Dataset *dataset;
    size_t bin;             /* rows in a jackknife bin, or 0 under the Gamma method */
    const History *history; /* the series to test; NULL when the inputs are checked as a whole */
    const History *whole;   /* the history with the rows that --skip left out, or NULL */
    Gamma gamma, usual;     /* the Gamma method's results with the user's S, and with the default */
    bool is_unresolved;     /* tau_int is shorter than the time between two measurements */
} HistoryCase;

/* The checks on the inputs as a whole, and the checks on the history of one quantity. */
extern const Checklist input_checks, history_checks;

/* The tests of thermalisation, which drift.c has. */
Test drift_foreseen, drift_in_sum_rules, drift_between_starts, drift_from_far, drift_of_all_chains,
    drift_of_first_rows;

/* The rows that make an independent bin, given theory's tau and any significant measured one. */
size_t independent_bin(const History *history, double false_alarm);
