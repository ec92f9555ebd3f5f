/* What worm-mass is asked to fit, checked against the data that it is given. */
#pragma once

#include "fit/mass/channel.h"
#include "fit/mass/windows.h"

enum { REQUEST_AUTOMATIC = -1 };

/* A leading column that tells the rows of several fits apart, and one fit's cell in that column. */
typedef struct {
    const char *name, *cell;
} Label;

typedef struct {
    const char *correlator; /* the correlator's name; NULL for the default, and for a table */
    Estimator estimator;    /* ESTIMATOR_NONE for the default, and for a table */
    FitMethod method;
    size_t most_windows;
    int64_t extent; /* nt; this and the three slices below may be REQUEST_AUTOMATIC */
    int64_t first_tmin;
    int64_t last_tmin;
    int64_t tmax;
    Label labels[3]; /* the estimator, correlator and model, where several are asked for */
    size_t label_count;
    const Observable *observable; /* set by request_resolve() */
} Request;

/* Resolves the observable and the extent, or refuses those that the data do not have. */
Outcome request_resolve(Request *request, const Dataset *dataset);

/* The correlator, folded if the ansatz is even or odd. It warns of what may spoil its fits. */
Correlator request_correlator(const Request *request, const CheckedData *data);

Outcome request_range(const Request *request, const Dataset *dataset, const Correlator *correlator,
                      WindowRange *range);

/* Warns of fits that cannot be trusted, and fails if the covariance was singular for all. */
Outcome request_review(const Request *request, const CheckedData *data, const Scan *scan);

/* Adds `#` lines about the correlator and the model to a table. */
void request_describe(const Request *request, Table *table);
