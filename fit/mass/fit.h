/* The fit of one window of a correlator. Every jackknife sample is fitted again, with the weights
 * of the whole data. A number that does not exist is NAN. */
#pragma once

#include "fit/lsq/solver.h"
#include "pipeline/errors/sample_checks.h"

/* A fit with a smaller p-value is `poor_fit`, so a right model fails one window in a thousand. */
#define FIT_LEAST_P 1e-3

/* The probability that noise passes for a signal. It is small since a scan tries many windows, and
 * each window every mass. The test of flat correlators in tests/unit/fits.c holds it. */
#define FALSE_SIGNAL 1e-5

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
    Status status; /* the status of the first mass and wavenumber; all results share it */
    union {
        Quantity results[RESULT_COUNT];
        struct {
            Quantity mass;
            Quantity second_mass; /* NAN unless the second state has a clear signal */
            Quantity wavenumber;
            Quantity amplitude;
            Quantity constant; /* the fitted constant; NAN if a mass is too light to tell from it */
        };
    };
    double chi2;
    double p;
    size_t dof;
    Quantities samples; /* owns the results' samples, and then those of the raw Parameters */
} Fit;

/* A fit that has no numbers. */
Fit fit_failure(Status status);

/* Fits one window, with jackknife errors. The status ignores any fault of the data themselves.
 * `findings` may be NULL. */
Fit fit_window(const Correlator *correlator, const FitMethod *method, const Window *window,
               Findings *findings);
void fit_free(Fit *fit);

/* A quick fit without errors: only chi2, dof, p, the masses and the wavenumber. Needs no
 * freeing. */
Fit fit_preview(const Correlator *correlator, const FitMethod *method, const Window *window);

/* Raises the status of a fit and of its results to `status`, if that is graver. */
void fit_mark(Fit *fit, Status status);

/* fit_derive() evaluates `count` functions of the fitted parameters in every jackknife sample. */
typedef void ParameterFormula(const void *context, const Parameters *parameters, double *out);
Quantities fit_derive(const Fit *fit, ParameterFormula *formula, const void *context, size_t count);

/* The subject of the checks on one fit, which fit_checks.c has. */
typedef struct {
    const Fit *fit;
    Solver *solver; /* the fit's solver; a check may overwrite its data */
    size_t state;   /* 0 or 1: the state whose mass is judged */
    double real_p;  /* for an oscillation, the p-value of two real masses instead; or else NAN */
} FitCase;

/* The trait of a FitCase with state = 0. The second state is tested only for its signal. */
enum { OF_FIRST_STATE = 1 };
extern const Checklist fit_checks;

/* Whether a wavenumber is clearly neither 0 nor pi. */
bool wavenumber_is_clear(Quantity wavenumber);
