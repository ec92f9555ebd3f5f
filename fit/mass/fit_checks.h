/* The checks on one fit: each is a row of the table in criteria.c, and one function on a Trial. */
#pragma once

#include "fit/lsq/solver.h"

/* A fit with a smaller p-value is poor. */
#define FIT_LEAST_P 1e-3

/* The probability that noise passes for a signal. It is small since a scan tries many windows, and
 * each of them every mass. */
#define FALSE_SIGNAL 1e-5

/* Beyond this relative error a mass is far from normally distributed. */
#define FIT_NOISY 0.25

/* What a fit gives, and the further columns of its jackknife. */
typedef enum {
    QUANTITY_MASS,
    QUANTITY_SECOND_MASS,
    QUANTITY_WAVENUMBER,
    QUANTITY_AMPLITUDE,
    QUANTITY_CONSTANT,
    QUANTITY_COUNT
} Quantity;

enum {
    COLUMN_FALL = QUANTITY_COUNT,                /* of each state, across the window */
    COLUMN_LATER_FALL = COLUMN_FALL + MAX_TERMS, /* without the slice at which it is largest */
    COLUMN_CURVE = COLUMN_LATER_FALL + MAX_TERMS
};

typedef struct {
    Solver *solver; /* which a check may leave with other data */
    const Jackknife *samples;
    double p;
    double real_p; /* for an oscillation, that of two real masses on the same window; else NAN */
    size_t dof;
    size_t state;       /* whose mass is judged. The second is tested only for its signal */
    double false_alarm; /* of the check at hand */
} Trial;

/* The status of the first check that the trial fails. */
Status criteria_judge(Trial trial);

/* Whether a wavenumber from so many samples passes the check for an oscillation. */
bool criteria_oscillates(Estimate wavenumber, size_t samples, double false_alarm);

/* What to do about a fit with that status, or NULL. */
const char *criteria_advice(Status status);
