/* Minimises chi2 over the masses, with Levenberg and Marquardt's method on their logarithms. For
 * one or two parameters, GSL's spent three times as long on its own algebra as on chi2.
 *
 * Masses stay within the range that a window can tell apart: a lighter one leaves the correlator
 * flat, and a heavier one is gone after one slice. A mass that runs out of this range is held at
 * its end, while the other parameters are still fitted. */
#pragma once

#include "fit/projection.h"

typedef struct {
    Projection projection; /* solved and differentiated at the last minimum */
    double lightest;
} Solver;

/* The metric needs more points than the ansatz has parameters. Both must outlive the solver. */
Solver solver_create(const Ansatz *ansatz, const Metric *metric);
void solver_free(Solver *solver);

/* Both return whether the fit converged, and put the lighter of two states first. This finds the
 * global minimum for the whole data, with no starting values. */
bool solver_search(Solver *solver);

/* Finds the minimum nearest to `start`, for the data of metric_data(). */
bool solver_descend(Solver *solver, size_t row, double stretch, const Parameters *start);

/* The same for whatever data the projection holds. */
bool solver_descend_from(Solver *solver, const double masses[MAX_TERMS]);

/* Whether chi2 does not depend on that mass, as when only one slice sees its term. */
bool solver_is_flat(const Solver *solver, size_t term);

/* Whether a mass of the last fit is at an end of the range, and whether that is the light end. */
bool solver_holds(const Solver *solver, size_t term);
bool solver_holds_light(const Solver *solver, size_t term);
