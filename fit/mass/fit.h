/* The fit of one window of a correlator. Every jackknife sample is fitted again, with the weights
 * of the whole data. A number that does not exist is NAN. */
#pragma once

#include "fit/lsq/solver.h"
#include "pipeline/errors/check.h"

/* A fit with a smaller p-value is poor. */
#define FIT_LEAST_P 1e-3

/* The probability that noise passes for a signal. It is small since a scan tries many windows, and
 * each window every mass. The test of flat correlators in tests/unit/fits.c holds it. */
#define FALSE_SIGNAL 1e-5

/* Beyond this relative error a mass is far from normally distributed. */
#define FIT_NOISY 0.25

typedef struct {
    Ansatz ansatz;
    bool is_correlated;
    double shrinkage; /* from 0 to 1: the correlations are multiplied by 1 - shrinkage */
} FitMethod;

typedef enum {
    RESULT_MASS,
    RESULT_SECOND_MASS,
    RESULT_WAVENUMBER,
    RESULT_AMPLITUDE,
    RESULT_CONSTANT,
    RESULT_COUNT
} FitResult;

typedef struct {
    Window window;
    Status status; /* judges the first mass and the wavenumber. Every result has it too */
    union {
        Quantity results[RESULT_COUNT];
        struct {
            Quantity mass;
            Quantity second_mass; /* NAN unless it passes the same tests for a signal */
            Quantity wavenumber;
            Quantity amplitude;
            Quantity constant; /* may exist without a mass, unless that mass is too light */
        };
    };
    double chi2;
    double p;
    size_t dof;
    Quantities samples; /* owns the results' samples, and then those of the raw Parameters */
} Fit;

/* A fit that has no numbers. */
Fit fit_failure(Status status);

/* The status is the fit's own, as if the data were sound. `findings` may be NULL. */
Fit fit_window(const Correlator *correlator, const FitMethod *method, const Window *window,
               Findings *findings);
void fit_free(Fit *fit);

/* Only chi2, dof, p and the values of the rates, at a fraction of the cost. It needs no freeing. */
Fit fit_preview(const Correlator *correlator, const FitMethod *method, const Window *window);

/* Makes the status of a fit and of its results graver, if `status` is. */
void fit_mark(Fit *fit, Status status);

/* `count` functions of the fitted parameters, in every sample. */
typedef void ParameterFormula(const void *context, const Parameters *parameters, double *out);
Quantities fit_derive(const Fit *fit, ParameterFormula *formula, const void *context, size_t count);

/* The subject of the checks on one fit, which fit_checks.c has. */
typedef struct {
    const Fit *fit;
    Solver *solver; /* a check may leave it with other data */
    size_t state;   /* 0 or 1: the state whose mass is judged */
    double real_p;  /* for an oscillation, the p-value of two real masses instead; or else NAN */
} FitCase;

/* The trait of a FitCase with state = 0. The second state is tested only for its signal. */
enum { OF_FIRST_STATE = 1 };
extern const Checklist fit_checks;

/* Whether a wavenumber is clearly neither 0 nor pi. */
bool wavenumber_is_clear(Quantity wavenumber);
