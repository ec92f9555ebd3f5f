/* The status that every tool prints beside a number: `ok`, or what undermines the number.
 * docs/status.md explains each. The tables of checks that assign them are run by check.h. */
#pragma once

#include <stdbool.h>

/* How badly a status undermines its result. Compare severities, not the order of statuses. */
typedef enum {
    SEVERITY_NONE,
    SEVERITY_BOUND,    /* the number is a bound, or not the quantity that was asked for */
    SEVERITY_DOUBT,    /* the fit passes every test, but the tests prove little */
    SEVERITY_MISFIT,   /* the model fails on this fit window */
    SEVERITY_NOISE,    /* noise could explain the number */
    SEVERITY_MODEL,    /* the model fails on every fit window */
    SEVERITY_RARE,     /* the number rests on only a few events */
    SEVERITY_ERROR,    /* the data give errors that are too small */
    SEVERITY_VALUE,    /* the data give wrong values */
    SEVERITY_NO_NUMBER /* there is no value, or no error */
} Severity;

/* The list of statuses, by rising severity: C name, printed name, severity. */
/* clang-format off */
#define STATUSES(X)                                          \
    X(OK,                   ok,                   NONE)      \
    X(UNRESOLVED,           unresolved,           BOUND)     \
    X(ANTICORRELATED,       anticorrelated,       BOUND)     \
    X(UPPER_BOUND,          upper_bound,          BOUND)     \
    X(NOT_CONSTANT,         not_constant,         BOUND)     \
    X(THERMAL,              thermal,              BOUND)     \
    X(MISSING_SECTOR,       missing_sector,       BOUND)     \
    X(FEW_SAMPLES,          few_samples,          DOUBT)     \
    X(NO_PLATEAU,           no_plateau,           DOUBT)     \
    X(MIXED_STATES,         mixed_states,         MISFIT)    \
    X(HIDDEN_STATE,         hidden_state,         MISFIT)    \
    X(POOR_FIT,             poor_fit,             MISFIT)    \
    X(NOISY,                noisy,                NOISE)     \
    X(NO_SIGNAL,            no_signal,            NOISE)     \
    X(NO_OSCILLATION,       no_oscillation,       NOISE)     \
    X(NEGATIVE,             negative,             NOISE)     \
    X(UNEVEN,               uneven,               MODEL)     \
    X(WRONG_MODEL,          wrong_model,          MODEL)     \
    X(RARE,                 rare,                 RARE)      \
    X(CORRELATED,           correlated,           ERROR)     \
    X(SLOW_MODE,            slow_mode,            ERROR)     \
    X(TOO_SHORT,            too_short,            ERROR)     \
    X(OUTLIER,              outlier,              VALUE)     \
    X(RESAMPLED,            resampled,            VALUE)     \
    X(SHARED_CONFIGURATION, shared_configuration, VALUE)     \
    X(RUNS_DISAGREE,        runs_disagree,        VALUE)     \
    X(REPLICAS_DISAGREE,    replicas_disagree,    VALUE)     \
    X(NOT_THERMALISED,      not_thermalised,      VALUE)     \
    X(FROZEN,               frozen,               VALUE)     \
    X(UNSTABLE,             unstable,             NO_NUMBER) \
    X(NO_MINIMUM,           no_minimum,           NO_NUMBER) \
    X(SINGULAR,             singular,             NO_NUMBER) \
    X(FEW_POINTS,           few_points,           NO_NUMBER) \
    X(TOO_FEW_MONOMERS,     too_few_monomers,     NO_NUMBER) \
    X(NOT_CONVERGED,        not_converged,        NO_NUMBER) \
    X(NO_OVERLAP,           no_overlap,           NO_NUMBER) \
    X(UNVISITED,            unvisited,            NO_NUMBER) \
    X(NO_SOURCE,            no_source,            NO_NUMBER) \
    X(CONSTANT,             constant,             NO_NUMBER) \
    X(UNDEFINED,            undefined,            NO_NUMBER)
/* clang-format on */

#define STATUS_ID(id, name, severity) STATUS_##id,
#define STATUS_NAME(id, name, severity) #name,
#define STATUS_SEVERITY(id, name, severity) SEVERITY_##severity,
typedef enum { STATUSES(STATUS_ID) STATUS_COUNT } Status;

static inline const char *status_name(Status status)
{
    static const char *const names[] = {STATUSES(STATUS_NAME)};
    return names[status];
}

static inline Severity status_severity(Status status)
{
    static const Severity severities[] = {STATUSES(STATUS_SEVERITY)};
    return severities[status];
}

/* Whether too few events were seen for a value to have an error that a fit could use. */
static inline bool status_lacks_events(Status status)
{
    return status == STATUS_RARE || status_severity(status) == SEVERITY_NO_NUMBER;
}

/* The graver of two statuses, which is the later one in STATUSES. */
static inline Status status_worse(Status first, Status second)
{
    return first > second ? first : second;
}
