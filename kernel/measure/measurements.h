/* The table of measurements. It lays out a block's sums, names their datasets, and tells the
 * control variates what to correct and the tools what to print. Add a row at the end.
 *
 * A row has the sum's name in C and in the file; its Rank; its Estimator; the observable that the
 * tools print for it, if any; the condition for a run to have it, in the variables of sums_apply();
 * and its meaning, whose text run files store, so that it is fixed once released. */
#pragma once

/* How a sum becomes a mean. An improved one, measured during the worm, is divided by Z
 * (SUM_CLOSED), and a naive or closed one by N (SUM_MEASURED). A plain count is not divided. */
typedef enum { ESTIMATOR_IMPROVED, ESTIMATOR_NAIVE, ESTIMATOR_CLOSED, ESTIMATOR_NONE } Estimator;

/* The shape of a sum. A SERIES is a scalar of closed configurations that also has a time series. A
 * CORRELATOR runs along time, and also as NAME_space under `spatial` and NAME_p1... under
 * `momenta`. A HISTOGRAM has no fixed length, and is kept beside the sums, in Distributions. */
typedef enum { SCALAR, SERIES, CORRELATOR, HISTOGRAM } Rank;

/* clang-format off */
#define MEASUREMENTS(X)                                                                            \
    X(STEPS, steps, SCALAR, NONE, NULL, true, "Monte Carlo steps")                                 \
    X(WORMS, worms, SCALAR, NONE, NULL, true, "worms that were opened")                            \
    X(ATTEMPTS, attempts, SCALAR, NONE, NULL, true, "attempts to open a worm")                     \
    X(RETURNS, returns, SCALAR, NONE, NULL, true, "visits to a closed configuration")              \
    X(CLOSED, closed, SCALAR, IMPROVED, NULL, true, "summed weight of those visits, Z")            \
    X(PAIRS, pairs, SCALAR, IMPROVED, NULL, is_phi4,                                               \
      "Z <M>, with M pairs of monomers (0 under sum_q)")                                           \
    X(PAIRS2, pairs2, SCALAR, IMPROVED, NULL, is_phi4, "Z <M^2> (0 under sum_q)")                  \
    X(CONDENSATE, condensate, SCALAR, IMPROVED, "condensate", model->source > 0,                   \
      "Z <r cos theta>, measured during the worm")                                                 \
    X(BIRTHS, births, SCALAR, NONE, NULL, is_phi4 && is_lifted,                                    \
      "lifted: worms that ended in a new monomer, another Z <M>")                                  \
    X(CLOSING, closing, SCALAR, NONE, NULL, is_phi4 && is_lifted,                                  \
      "lifted: another Z, from the chances to erase a monomer")                                    \
    X(MEASURED, measured, SCALAR, NONE, NULL, true,                                                \
      "summed weight of the closed configurations that were measured, N")                          \
    X(ENERGY, energy, SERIES, CLOSED, "energy", true, "N <energy>")                                \
    X(DENSITY, density, SERIES, CLOSED, "density", has_charge, "N <density>")                      \
    X(R2, r2, SERIES, CLOSED, "r2", is_phi4, "N <r^2>")                                            \
    X(WINDING2, winding2, SCALAR, CLOSED, "winding2",                                              \
      has_charge && model->source == 0 && model->d > 1,                                            \
      "N <W^2>, averaged over the spatial axes")                                                   \
    X(NAIVE_CONDENSATE, naive_condensate, SERIES, NAIVE, "condensate", model->source > 0,          \
      "N <r cos theta>, from the monomers")                                                        \
    X(CHARGED, charged, CORRELATOR, IMPROVED, NULL, true,                                          \
      "Z <phi(0) phi*(t)>, measured during the worm")                                              \
    X(ANOMALOUS, anomalous, CORRELATOR, IMPROVED, NULL, true,                                      \
      "Z <phi*(0) phi*(t)>, measured during the worm")                                             \
    X(NAIVE_CHARGED, naive_charged, CORRELATOR, NAIVE, NULL, model->source > 0,                    \
      "N <phi(0) phi*(t)>, from the monomers")                                                     \
    X(NAIVE_ANOMALOUS, naive_anomalous, CORRELATOR, NAIVE, NULL, model->source > 0,                \
      "N <phi*(0) phi*(t)>, from the monomers")                                                    \
    X(AMPLITUDE, amplitude, CORRELATOR, CLOSED, "amplitude",                                       \
      plan->amplitude && isfinite(model->lambda), "N <r^2(0) r^2(t)>")                             \
    X(SECTORS, sectors, HISTOGRAM, CLOSED, "probability",                                          \
      has_charge && model->source == 0,                                                            \
      "Z and the charged correlator, by charge")                                                   \
    X(NEUTRAL_CONDENSATE, neutral_condensate, SCALAR, IMPROVED, "neutral_condensate",              \
      model->neutral_source > 0, "Z <s3>, measured during the worm")                               \
    X(NAIVE_NEUTRAL_CONDENSATE, naive_neutral_condensate, SCALAR, NAIVE, "neutral_condensate",     \
      model->neutral_source > 0, "N <s3>, from the monomers")                                      \
    X(NEUTRAL, neutral, CORRELATOR, IMPROVED, "neutral", model->components > 2,                    \
      "Z <s3(0) s3(t)>, measured during the worm")                                                 \
    X(NAIVE_NEUTRAL, naive_neutral, CORRELATOR, NAIVE, "neutral", model->neutral_source > 0,       \
      "N <s3(0) s3(t)>, from the monomers")                                                        \
    X(SPECTATOR, spectator, CORRELATOR, IMPROVED, "spectator", model->components > 3,              \
      "Z <s4(0) s4(t)>, measured during the worm and averaged over the further components")        \
    X(MIXED, mixed, CORRELATOR, IMPROVED, "mixed",                                                 \
      model->source > 0 && model->neutral_source > 0,                                              \
      "Z sqrt(2) <s3(0) phi*(t)>, measured during the worm")                                       \
    X(NAIVE_MIXED, naive_mixed, CORRELATOR, NAIVE, "mixed",                                        \
      model->source > 0 && model->neutral_source > 0, "N <s1(0) s3(t)>, from the monomers")        \
    X(ENERGY2, energy2, SCALAR, CLOSED, NULL, true, "N <energy^2>, in the field variables")        \
    X(IMAGINARY_CONDENSATE, imaginary_condensate, SCALAR, IMPROVED, "imaginary_condensate",        \
      is_potts && model->source > 0, "Z i <Im P>, measured during the worm")                       \
    X(NAIVE_IMAGINARY_CONDENSATE, naive_imaginary_condensate, SERIES, NAIVE,                       \
      "imaginary_condensate", is_potts && model->source > 0, "N i <Im P>, from the monomers")      \
    /* The number of visits at distance t from a monomer; used to flag rarely visited slices. */   \
    X(TAILS, tails, CORRELATOR, NONE, NULL, is_potts && model->source > 0,                         \
      "the events behind charged, where they are not all of it: visits at t from a monomer")       \
    X(NAIVE_TAILS, naive_tails, CORRELATOR, NONE, NULL, is_potts && model->source > 0,             \
      "the same for naive_charged: opposite monomers t apart, and at t = 0 any monomer")      \
    X(FLIPS, flips, SCALAR, NONE, NULL, is_potts && model->source > 0,                             \
      "changes of the head's charge; a run that release 1.2.0 began has no such dataset")
/* clang-format on */

#define SUM_NAME(id, ...) SUM_##id,
typedef enum { MEASUREMENTS(SUM_NAME) SUM_COUNT } Sum;

/* The first measurement that a run file may lack. Files hold all before it, if only as zeros. */
enum { SUM_FIRST_LATER = SUM_NAIVE_ANOMALOUS + 1 };
