/* Checks on Monte Carlo time series: thermalisation, autocorrelation, agreement of replicas. */
#pragma once

#include "pipeline/data/history.h"
#include "pipeline/errors/gamma.h"
#include "pipeline/errors/sample_checks.h"

/* The value of Finding.amount for a fault that no option can cure. */
#define NO_CURE SIZE_MAX

/* Bits that select checks: the data are run files; errors are by jackknife, or by Gamma method. */
enum { OF_RUNS = 1, BY_JACKKNIFE = 2, BY_GAMMA = 4 };

/* The input to a check of thermalisation or autocorrelation. */
typedef struct {
    const Dataset *dataset;
    size_t bin;             /* rows in a jackknife bin, or 0 under the Gamma method */
    const History *history; /* the series to test; NULL when the inputs are checked as a whole */
    const History *whole;   /* the series with the rows that --skip left out, or NULL */
    Gamma gamma, usual;     /* Gamma-method results with --stau, and with its default */
    bool is_unresolved;     /* tau_int is shorter than the time between two measurements */
} HistoryCase;

/* `input_checks` test whole input files; `history_checks` test one quantity's time series. */
extern const Checklist input_checks, history_checks;

/* The tests of thermalisation, defined in drift.c. */
Test drift_foreseen, drift_in_sum_rules, drift_between_starts, drift_from_far, drift_of_all_chains,
    drift_of_first_rows;

/* The number of rows per bin that makes bins independent, by the larger of the predicted and the
 * measured autocorrelation time. */
size_t independent_bin(const History *history, double false_alarm);
