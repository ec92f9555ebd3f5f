/* The complex phi^4 lattice model of arXiv:1602.09017: its parameters, and where it exists.
 * docs/physics.md has the action and the conventions. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    MODEL_MAX_DIMENSION = 4,
    MODEL_MAX_EXTENT = 1 << 16,
    MODEL_MAX_VOLUME = 1 << 26,
    /* Far above any count of lines that model_check() lets a run reach, and safe to add up. */
    MODEL_MAX_COUNT = 1 << 24,
};

typedef struct {
    int32_t d;  /* dimensions, of which time is the last */
    int32_t ns; /* 1 where d = 1 */
    int32_t nt;
    double kappa;
    double lambda; /* INFINITY is the XY model */
    double mu;
    double source;
} Model;

/* Why some parameters cannot be simulated, and the spec key that is most to blame. */
typedef struct {
    const char *key;
    char reason[256];
} Refusal;

/* Fills in the refusal, and returns false for the caller to pass on. */
bool refuse(Refusal *refusal, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* For extents within their limits, and any couplings. The rest of the kernel needs it passed. */
bool model_check(const Model *model, Refusal *refusal);

int32_t model_slice_volume(const Model *model);
int32_t model_volume(const Model *model);
int32_t model_extent(const Model *model, int32_t axis);

/* The number of dual variables, which is the number of steps in a sweep. */
int64_t model_sweep_steps(const Model *model);

/* The summed weight of the lines that can leave a site along links. */
double model_hopping(const Model *model);

/* The uniform field of least action. */
typedef struct {
    double radius;
    double lines;    /* on a site */
    double variance; /* that the field's fluctuation adds to the number of all lines, over V */
} MeanField;

MeanField model_mean_field(const Model *model);
