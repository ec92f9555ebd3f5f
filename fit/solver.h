/* Minimises chi2 over the masses, with GSL's Levenberg-Marquardt method on their logarithms.
 *
 * Masses stay within the range that a window can tell apart: a lighter one leaves the correlator
 * flat, and a heavier one is gone after one slice. A mass that runs out of this range is held at
 * its end, while the other parameters are still fitted. */
#ifndef FIT_SOLVER_H
#define FIT_SOLVER_H

#include <gsl/gsl_multifit_nlinear.h>

#include "fit/projection.h"

typedef struct {
    Projection projection; /* solved and differentiated at the last minimum */
    double lightest;
    gsl_multifit_nlinear_workspace *workspace;
} Solver;

/* The metric needs more points than the ansatz has parameters. Both must outlive the solver. */
Solver solver_create(const Ansatz *ansatz, const Metric *metric);
void solver_free(Solver *solver);

/* Each fits one row of the correlator's jackknife, and returns whether the fit converged. The first
 * finds the global minimum with no starting values, and the second the one nearest to `start`. Of
 * two states, the lighter comes first. */
bool solver_search(Solver *solver, size_t row);
bool solver_descend(Solver *solver, size_t row, const Parameters *start);

/* Whether a mass of the last fit is at an end of the range, and whether that is the light end. */
bool solver_holds(const Solver *solver, size_t term);
bool solver_holds_light(const Solver *solver, size_t term);

#endif
