/* The verdict on a number, which every tool prints beside it. docs/status.md explains each. */
#pragma once

/* The gravest last. */
/* clang-format off */
#define STATUSES(X)                                                                                \
    X(OK, ok)                                                                                      \
    /* The number is a bound, or not the quantity that was asked for. */                           \
    X(UNRESOLVED, unresolved) X(ANTICORRELATED, anticorrelated) X(UPPER_BOUND, upper_bound)        \
    X(NOT_CONSTANT, not_constant) X(THERMAL, thermal) X(MISSING_SECTOR, missing_sector)            \
    /* Something is wrong with a fit. */                                                           \
    X(FEW_SAMPLES, few_samples) X(NO_PLATEAU, no_plateau) X(MIXED_STATES, mixed_states)            \
    X(HIDDEN_STATE, hidden_state) X(POOR_FIT, poor_fit) X(NOISY, noisy) X(NO_SIGNAL, no_signal)    \
    X(NEGATIVE, negative) X(UNEVEN, uneven) X(WRONG_MODEL, wrong_model)                            \
    /* Something is wrong with the data. */                                                        \
    X(RARE, rare) X(CORRELATED, correlated) X(SLOW_MODE, slow_mode) X(TOO_SHORT, too_short)        \
    X(OUTLIER, outlier) X(RESAMPLED, resampled) X(RUNS_DISAGREE, runs_disagree)                    \
    X(REPLICAS_DISAGREE, replicas_disagree) X(NOT_THERMALISED, not_thermalised) X(FROZEN, frozen)  \
    /* There is no number, or no error. */                                                         \
    X(UNSTABLE, unstable) X(NO_MINIMUM, no_minimum) X(SINGULAR, singular)                          \
    X(FEW_POINTS, few_points) X(TOO_FEW_MONOMERS, too_few_monomers)                                \
    X(NOT_CONVERGED, not_converged) X(NO_OVERLAP, no_overlap) X(UNVISITED, unvisited)              \
    X(NO_SOURCE, no_source) X(CONSTANT, constant) X(UNDEFINED, undefined)
/* clang-format on */

#define STATUS_ID(id, name) STATUS_##id,
#define STATUS_NAME(id, name) #name,
typedef enum { STATUSES(STATUS_ID) STATUS_COUNT } Status;

static inline const char *status_name(Status status)
{
    return (const char *const[]){STATUSES(STATUS_NAME)}[status];
}

static inline Status status_worse(Status first, Status second)
{
    return first > second ? first : second;
}
