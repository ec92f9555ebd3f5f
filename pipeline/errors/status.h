/* The verdict on a number, which every tool prints beside it. docs/status.md explains each. The
 * tests behind them are rows of checks.c, and for fits of fit/mass/fit_checks.c. */
#pragma once

/* How badly a status undermines its number. Code asks for this, and not for a place in the list. */
typedef enum {
    GRAVITY_NONE,
    GRAVITY_BOUND,    /* it is a bound, or not the quantity that was asked for */
    GRAVITY_DOUBT,    /* its fit passes every test, but the tests prove little */
    GRAVITY_MISFIT,   /* the model fails on this window */
    GRAVITY_NOISE,    /* noise could explain it */
    GRAVITY_MODEL,    /* the model fails on every window */
    GRAVITY_RARE,     /* it rests on a few events, unlike its neighbours */
    GRAVITY_ERROR,    /* the data give errors that are too small */
    GRAVITY_VALUE,    /* the data give wrong values */
    GRAVITY_NO_NUMBER /* there is no number, or no error */
} Gravity;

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

#define STATUS_ID(id, name, gravity) STATUS_##id,
#define STATUS_NAME(id, name, gravity) #name,
#define STATUS_GRAVITY(id, name, gravity) GRAVITY_##gravity,
typedef enum { STATUSES(STATUS_ID) STATUS_COUNT } Status;

static inline const char *status_name(Status status)
{
    static const char *const names[] = {STATUSES(STATUS_NAME)};
    return names[status];
}

static inline Gravity status_gravity(Status status)
{
    static const Gravity gravities[] = {STATUSES(STATUS_GRAVITY)};
    return gravities[status];
}

/* The one that a number with both faults shows: the graver, or else the later in the list. */
static inline Status status_worse(Status first, Status second)
{
    if (status_gravity(first) != status_gravity(second))
        return status_gravity(first) > status_gravity(second) ? first : second;
    return first > second ? first : second;
}
