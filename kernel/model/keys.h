/* The table of keys. It makes the fields of a Plan, and drives the spec reader, the limits, the
 * template and a run file's attributes. MODEL rows are fields of the Model. Add a row at the end.
 * A row has a key's type, name, KeyKind and help, and then:
 *
 *     example, fallback   a value for the template if the key is required, or else its default
 *     least, most         the limits of an int32_t
 *     choices             the names of an enum, from 0 to `most`
 *     takes_auto          the key may be `auto`, though that is not its default
 *     only                the actions that have the key, if not all do; others keep its `fallback`
 *     absent              the key's value in a run file that lacks it. Every new key needs this.
 *     is_speed            the key changes only the speed, so a new default redoes no stored run */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ONLY(action) .only = 1 << ACTION_##action

/* clang-format off */
#define KEYS(MODEL, RUN)                                                                           \
    MODEL(int32_t, d, PHYSICS, "dimensions, from 1 to 4; time is the last", .example = "3",        \
          .least = 1, .most = MODEL_MAX_DIMENSION)                                                 \
    MODEL(int32_t, ns, PHYSICS, "sites along each spatial axis; not needed if d = 1",              \
          .example = "8", .fallback = "1", .least = 1, .most = MODEL_MAX_EXTENT)                   \
    MODEL(int32_t, nt, PHYSICS, "sites along time", .example = "64",                               \
          .least = 1, .most = MODEL_MAX_EXTENT)                                                    \
    MODEL(double, kappa, PHYSICS, "hopping parameter", .example = "0.25")                          \
    MODEL(double, lambda, PHYSICS, "quartic coupling, from 0 (free field) to inf (XY model)",      \
          .example = "7.5", .fallback = "inf", ONLY(PHI4))                                         \
    MODEL(double, mu, PHYSICS, "chemical potential; half that of most papers, see --convert",      \
          .fallback = "0", ONLY(PHI4))                                                             \
    MODEL(double, source, PHYSICS, "external source; auto finds one for the Binder ratio",         \
          .fallback = "0", .takes_auto = true)                                                     \
    MODEL(int32_t, components, PHYSICS, "real components of the field; mu couples to two",         \
          .fallback = "2", .absent = "2", .least = 1, .most = MODEL_MAX_COMPONENTS, ONLY(PHI4))    \
    MODEL(double, neutral_source, PHYSICS, "external source of the third component",               \
          .fallback = "0", .absent = "0", ONLY(PHI4))                                              \
    RUN(Algorithm, algorithm, METHOD, "lifted, or the paper's metropolis", .fallback = "lifted",   \
        .choices = algorithm_names, .most = ALGORITHM_COUNT - 1)                                   \
    RUN(bool, spatial, METHOD, "also measure the correlators along the spatial axes",              \
        .fallback = "no", ONLY(PHI4))                                                              \
    RUN(bool, sum_q, METHOD, "metropolis: sum the monomer pairs q into the site weights",          \
        .fallback = "no", ONLY(PHI4))                                                              \
    RUN(bool, flatten, METHOD, "weight the worm for equal relative errors at every t",             \
        .fallback = "no", ONLY(PHI4))                                                              \
    RUN(bool, amplitude, ALL, "also measure the correlator of r^2, unless lambda = inf",           \
        .fallback = "no", .absent = "no", ONLY(PHI4))                                              \
    RUN(uint64_t, seed, ALL, "runs that differ only in their seed are replicas", .fallback = "1")  \
    RUN(int64_t, sweeps, ALL, "measured sweeps in all, over every block and chain",                \
        .fallback = "20000")                                                                       \
    RUN(int64_t, thermalize, ALL, "sweeps that each chain discards first", .fallback = "auto")     \
    RUN(int32_t, blocks, ALL, "blocks for the jackknife; rounded up to a multiple of chains",      \
        .fallback = "128", .least = 2, .most = PLAN_MAX_BLOCKS)                                    \
    RUN(int32_t, chains, ALL, "independent Markov chains", .fallback = "auto",                     \
        .least = 1, .most = PLAN_MAX_CHAINS)                                                       \
    RUN(int32_t, measurements, ALL, "measurements of closed configurations in a sweep",            \
        .fallback = "1", .least = 1, .most = 1024)                                                 \
    RUN(int32_t, start_winding, ALL, "lines around time in the first configuration",               \
        .fallback = "0", ONLY(PHI4))                                                               \
    RUN(double, field, ALL, "size of the uniform field that the chains start from; 0 is empty",    \
        .fallback = "auto", .absent = "0", ONLY(PHI4))                                             \
    RUN(int32_t, charge, METHOD, "find the mu where this charge and the next are equally likely",  \
        .fallback = "none", .absent = "none", ONLY(PHI4))                                          \
    RUN(int32_t, momenta, METHOD, "also measure the correlators at so many momenta above zero",    \
        .fallback = "0", .absent = "0", .least = 0, .most = PLAN_MAX_MOMENTA, ONLY(PHI4))          \
    RUN(bool, recolour, ALL, "with 3 or more components, give loops new colours; no is for tests", \
        .fallback = "yes", .absent = "yes", ONLY(PHI4))                                            \
    RUN(int32_t, dense, ALL, "1 stores counts of lines, which is quicker where sites have many",   \
        .fallback = "auto", .absent = "0", .least = 0, .most = 1, .is_speed = true, ONLY(PHI4))    \
    RUN(double, pull, ALL, "weight long worms by distance^-pull, so that they close; 0 is off",    \
        .fallback = "auto", .absent = "0", .is_speed = true, ONLY(PHI4))                           \
    MODEL(ActionName, action, PHYSICS, "the model: phi4, or potts with its three states",          \
          .fallback = "phi4", .absent = "phi4", .choices = action_names, .most = ACTION_COUNT - 1) \
    MODEL(double, imaginary_source, PHYSICS, "potts: the field g in the weight exp(i g Im P)",     \
          .fallback = "0", .absent = "0", ONLY(POTTS))                                             \
    RUN(bool, find_source, METHOD, "search as for source = auto, starting from the given source",  \
        .fallback = "no", .absent = "no", ONLY(PHI4))
/* clang-format on */

/* Whether a key sets the physics, the method or neither. Each kind includes those before it;
 * replicas agree up to KEYS_METHOD. */
typedef enum { KEYS_PHYSICS, KEYS_METHOD, KEYS_ALL } KeyKind;

typedef enum { TYPE_INT32, TYPE_INT64, TYPE_UINT64, TYPE_REAL, TYPE_FLAG, TYPE_CHOICE } KeyType;

typedef struct {
    const char *name;
    size_t offset, size; /* where the key's value lies in a Plan, and its bytes */
    KeyType type;
    KeyKind kind;
    const char *help, *example, *fallback, *absent;
    const char *const *choices;
    int32_t least, most;
    uint32_t only;
    bool takes_auto, is_speed;
} Key;

#define KEY_INDEX(type, name, ...) KEY_##name,
enum { KEYS(KEY_INDEX, KEY_INDEX) KEY_COUNT };

extern const Key plan_keys[KEY_COUNT];
