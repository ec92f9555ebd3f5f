/* Decides which analyses suit a scan, so that `make analysis` need know nothing of the models. */
#pragma once

#include "pipeline/spec/key_set.h"
#include "pipeline/spec/spec.h"

/* The observables that do not depend on the size at a critical point. */
enum { SIZE_FREE_XI, SIZE_FREE_COUNT = 3 };
extern const char *const size_free_names[SIZE_FREE_COUNT];

/* The varying key (ns or nt) that is the size in finite-size scaling, or NULL. */
const Key *scaling_size(KeySet varying);
/* The varying key (kappa, lambda or mu) that is the coupling in finite-size scaling, or NULL. */
const Key *scaling_coupling(KeySet varying);

/* Prints a line NAME=WORD,WORD... for each of these that the spec's points allow:
 *
 *     channels                the correlators to draw
 *     oscillates              yes, if they may change sign
 *     correlators, models     those to fit, and with what
 *     shortest                the least nt that leaves those models a window
 *     radial_model            the model of worm-mass's default correlator
 *     moving, moving_models   the same for the dispersion relation, from rest upwards
 *     levels                  the key whose scan reaches several charges
 *     scaling, size, coupling the observables and keys of finite-size scaling
 *     pooled                  what joins replicas that each found their own source */
Outcome analysis_plan_print(const Spec *spec);
