/* What every model has: a periodic lattice, and couplings. docs/physics.md has the actions and the
 * conventions. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { MODEL_MAX_DIMENSION = 4, MODEL_MAX_EXTENT = 1 << 16, MODEL_MAX_VOLUME = 1 << 26 };
enum { MODEL_MAX_COMPONENTS = 16 };

typedef enum { ACTION_PHI4, ACTION_POTTS, ACTION_COUNT } ActionName;

/* The lattice and the couplings. A coupling that the chosen action lacks keeps its default. */
typedef struct {
    int32_t d;  /* number of dimensions, of which time is the last */
    int32_t ns; /* sites along each spatial axis; 1 where d = 1 */
    int32_t nt;
    double kappa;
    double lambda; /* quartic coupling; INFINITY is the XY model */
    double mu;
    double source;
    double neutral_source;
    int32_t components;
    ActionName action;
    double imaginary_source;
} Model;

static inline bool model_has_source(const Model *model)
{
    return model->source > 0 || model->neutral_source > 0;
}

/* Why some parameters cannot be simulated, and the spec key that is most to blame. */
typedef struct {
    const char *key;
    char reason[256];
} Refusal;

/* Fills in the refusal, and returns false for the caller to pass on. */
bool refuse(Refusal *refusal, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Refuses a coupling whose powers could not be weights: one that is negative, infinite or tiny. */
bool model_check_coupling(double value, const char *key, Refusal *refusal);

int32_t model_slice_volume(const Model *model);
int32_t model_volume(const Model *model);

/* The number of sites along an axis. Time is axis d - 1. */
int32_t model_extent(const Model *model, int32_t axis);

/* The number of dual variables, which is the number of steps in a sweep. */
int64_t model_sweep_steps(const Model *model);
